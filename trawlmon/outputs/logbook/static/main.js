// Starts the logbook, and keeps asking how it stands: whose it is, how much is read, if it answers.

import { find, html, show } from "../dom.js";
import { drawLight, screenSettings } from "../panels/screen.js";
import { preferences } from "../preferences.js";
import { get as getFromDaemon, installation } from "../server.js";
import { about, get } from "./api.js";
import { share } from "./figures.js";
import { watchAlarms } from "./live.js";
import { mountChart } from "./loading.js";
import { route } from "./router.js";
import { showComparison } from "./views/compare.js";
import { showTow } from "./views/tow.js";
import { showTows } from "./views/tows.js";

const [SOON_MS, LATER_MS] = [2000, 10_000];

const VIEWS = {
  tows: { show: showTows },
  tow: { tab: "tows", show: showTow },
  compare: { show: showComparison },
  chart: {
    show: (element, { argument, signal }) =>
      mountChart("showChart", element, Number(argument) || null, signal),
  },
  settings: { show: showSettings },
};

function showSettings(element, { signal }) {
  const draw = () =>
    show(element, screenSettings({ sound: about.live, token: Boolean(preferences.token) }));
  addEventListener("redraw", draw, { signal });
  draw();
}

/** Resolves to whether all is well, so that there is no hurry to ask again. */
async function learn() {
  try {
    Object.assign(about, await get(""));
  } catch (error) {
    const stale = about.quantities && "What is shown may be out of date. ";
    show(find("#notice"), html("p.lost", `${error.message} `, stale, "This page keeps trying."));
    return false;
  }
  if (about.live) watchAlarms();
  Object.assign(installation, { quantities: about.quantities, currency: about.currency });
  const name = about.name || about.vessel || "trawlmon";
  document.title = `Logbook · ${name}`;
  show(find("#vessel"), name);
  const reading = about.read_share < 1;
  const progress = `Reading the journal: ${share(about.read_share)} done. More tows may follow.`;
  show(find("#notice"), reading && html("p", progress));
  if (find(".view")) dispatchEvent(new Event("refresh"));
  else {
    addEventListener("hashchange", () => route(VIEWS));
    route(VIEWS);
  }
  return !reading;
}

// A daemon whose disk has failed or hangs gives no logbook, and still has its alarms.
const probing = setInterval(() => {
  if (about.quantities) clearInterval(probing);
  else getFromDaemon("installation").then(watchAlarms, () => {});
}, SOON_MS);

addEventListener("redraw", drawLight);
drawLight();
await document.fonts.load("500 1rem Barlow").catch(reportError); // a canvas does not wait for it
for (;;) {
  const settled = (document.hidden && find(".view")) || (await learn());
  await new Promise((resolve) => setTimeout(resolve, settled ? LATER_MS : SOON_MS));
}
