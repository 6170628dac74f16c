// Requests to trawlmon, from whichever of its pages. A refusal is thrown as an Error in its words.

import { ask } from "./dialogs.js";
import { prefer, preferences } from "./preferences.js";

const [GET_MS, POST_MS] = [4000, 5000];

/** The ship, her gear and the table of quantities, as the server describes them. */
export const installation = {};

export const address = (path) => new URL(`api/${path}`, import.meta.url).href;

export async function get(path, timeoutMs = GET_MS) {
  return accepted(await request(path, timeoutMs, {}, "trawlmon does not answer."));
}

/**
 * A Blob goes as it is, and any other body as JSON. Asks for the token if it is wanted; if none is
 * given, the Error is marked `cancelled`.
 */
export async function post(path, body, timeoutMs = POST_MS) {
  const file =
    body instanceof Blob ? body : new Blob([JSON.stringify(body)], { type: "application/json" });
  const send = (token) => {
    const options = { method: "POST", headers: { Authorization: `Bearer ${token}` }, body: file };
    const silence = "trawlmon did not answer, so the change may not have been made.";
    return request(path, timeoutMs, options, silence);
  };
  const response = await send(preferences.token);
  return accepted(response.status === 401 ? await withToken(send) : response);
}

async function withToken(send) {
  let response;
  const given = await ask({
    title: "Token needed",
    hint: "Nothing was changed. Enter the token and this screen will remember it.",
    field: { type: "password" },
    verb: "Send",
    async accept(token) {
      const wrong = "That is not the token.";
      if (!/^[!-~]+$/.test(token)) return wrong;
      try {
        response = await send(token);
      } catch (error) {
        return error.message;
      }
      if (response.status === 401) return wrong;
      if (response.ok || response.status === 400) prefer("token", token);
    },
  });
  if (given) return response;
  throw Object.assign(new Error("This change needs the token."), { cancelled: true });
}

async function request(path, timeoutMs, options, silence) {
  try {
    return await fetch(address(path), { ...options, signal: AbortSignal.timeout(timeoutMs) });
  } catch {
    throw new Error(silence);
  }
}

async function accepted(response) {
  if (response.ok) return response;
  const { status } = response;
  throw Object.assign(new Error((await response.text()) || `Error ${status}`), { status });
}
