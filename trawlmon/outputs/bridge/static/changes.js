// Sends the skipper's changes to the daemon, asking for the token when it is wanted.

import { ask, tell } from "./dialogs.js";
import { installation } from "./link.js";
import { prefer, preferences } from "./preferences.js";
import { amount, digits, unitOf } from "./units.js";

const TIMEOUT_MS = 5000;

const LENGTHS = {
  warp_length_m: ["Warp length", "Used only while no counter gives the length."],
  target_depth_m: ["Target depth", "The depth to give advice for."],
};

/** Make a change that needs no question, and say so if it is refused. */
export async function change(name, text) {
  const refusal = await attempt(name, text);
  if (refusal) tell("Not changed", refusal);
}

export function askLength(name, present) {
  const [title, hint] = LENGTHS[name];
  const { size, symbol } = unitOf(name);
  const [lowM, highM] = installation.ranges_m[name];
  const [low, high] = [Math.ceil(lowM / size), Math.floor(highM / size)];
  const range = `${low} to ${amount(name, high * size)}`;
  ask({
    title,
    hint: `${hint} From ${range}.`,
    field: { inputmode: "none", value: present == null ? "" : digits(name, present) },
    unit: symbol,
    keypad: true,
    verb: "Set",
    others: { Clear: null },
    accept(text) {
      if (text === null) return attempt(name, "");
      // Three digits after a mark may be thousands or decimals, so they are refused.
      const value = /^\d+([.,]\d{0,2})?$/.test(text) ? Number(text.replace(",", ".")) : NaN;
      if (!(value >= low && value <= high)) return `Enter a number from ${range}.`;
      return attempt(name, (value * size).toFixed(2));
    },
  });
}

export function askReset() {
  ask({
    title: "Forget what has been learnt?",
    hint: "Estimates go back to what the config gives. This cannot be undone.",
    verb: "Forget",
    accept: () => attempt("learning", "reset"),
  });
}

/** Resolves to the reason for a refusal, or to "" if there is no more to say. */
async function attempt(name, text) {
  const { status, refusal } = await post(name, text, preferences.token);
  if (status !== 401) return refusal;
  askToken(name, text);
  return "";
}

function askToken(name, text) {
  ask({
    title: "Token needed",
    hint: "Nothing was changed. Enter the token and this screen will remember it.",
    field: { type: "password" },
    verb: "Send",
    async accept(token) {
      const wrong = "That is not the token.";
      if (!/^[!-~]+$/.test(token)) return wrong;
      const { status, refusal } = await post(name, text, token);
      if (status === 204 || status === 400) prefer("token", token);
      return status === 401 ? wrong : refusal;
    },
  });
}

async function post(name, text, token) {
  try {
    const response = await fetch(`api/set/${name}`, {
      method: "POST",
      headers: { "Content-Type": "application/json", Authorization: `Bearer ${token}` },
      body: JSON.stringify(text),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const refusal = response.ok ? "" : (await response.text()) || `Error ${response.status}`;
    return { status: response.status, refusal };
  } catch {
    return { refusal: "trawlmon did not answer, so the change may not have been made." };
  }
}
