// Fills a view from the server, keeps it up to date, and says when it cannot.

import { html, show } from "../dom.js";
import { sentence } from "../units.js";

/**
 * `draw(await load())` now and at each "refresh", and the same data again when the screen changes.
 * With `once`, a refresh only tries again after a failure. Returns a function that loads afresh.
 */
export function keepUp(element, signal, { load, draw, once = false }) {
  const status = html("p.status", { role: "status" }, "Reading…");
  let data = null;
  let newest = 0;
  let due = false;
  element.prepend(status);
  element.dataset.state = "loading";

  async function reload() {
    const turn = ++newest;
    due = false;
    const [loaded, error] = await load().then(
      (answer) => [answer],
      (failure) => [data, failure],
    );
    if (signal.aborted || turn !== newest) return;
    data = loaded;
    due = !once || Boolean(error);
    // The page's own notice tells of a server that does not answer.
    const stale = error?.status && `This may be out of date: ${error.message}`;
    show(status, data ? stale : sentence(error.message));
    element.dataset.state = data ? "ready" : "failed";
    if (data) draw(data);
  }

  addEventListener("refresh", () => due && reload(), { signal });
  for (const event of ["redraw", "resize"]) {
    addEventListener(event, () => data && draw(data), { signal });
  }
  reload();
  return reload;
}

/** One of chart.js's views, for as long as the signal lasts. */
export async function mountChart(view, element, tow, signal) {
  try {
    const chart = await import("./chart/chart.js");
    if (signal.aborted) return;
    const takeDown = await chart[view](element, { tow });
    if (signal.aborted) takeDown();
    else signal.addEventListener("abort", () => takeDown());
  } catch (error) {
    show(element, html("p.empty.lost", `The chart cannot be shown: ${error.message}`));
  }
}
