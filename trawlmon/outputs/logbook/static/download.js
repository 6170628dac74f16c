// Downloads. A plain link would hide a refusal's reason, and the wait for a long tow's report.

import { tell } from "../dialogs.js";
import { html, onAction } from "../dom.js";
import { get } from "../server.js";

const TIMEOUT_MS = 600_000;
const KEEP_MS = 60_000;

const fetching = new Set();

/** A button for the file at a path below /api/logbook/. Draw it again at each "redraw". */
export function download(label, path) {
  const busy = fetching.has(path);
  const data = { type: "button", "data-action": "download", "data-argument": path };
  return html("button", { ...data, disabled: busy }, label, busy && "…");
}

onAction("download", async (path) => {
  fetching.add(path);
  dispatchEvent(new Event("redraw"));
  try {
    const response = await get(`logbook/${path}`, TIMEOUT_MS);
    const [, name] = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/);
    const href = URL.createObjectURL(await response.blob());
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
  } catch (error) {
    tell("Not downloaded", error.message);
  }
  fetching.delete(path);
  dispatchEvent(new Event("redraw"));
});
