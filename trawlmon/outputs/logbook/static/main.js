// Starts the logbook: learns whose it is, then hands over to the views.

import { find, html, show } from "../dom.js";
import { drawLight, screenSettings } from "../panels/screen.js";
import { preferences } from "../preferences.js";
import { get as getFromDaemon, installation } from "../server.js";
import { about, get } from "./api.js";
import { route } from "./router.js";

const RETRY_MS = 2000;

const VIEWS = {
  chart: {
    async show(element, id) {
      const { showChart } = await import("./chart/chart.js");
      return showChart(element, { tow: Number(id) || null });
    },
  },
  settings: { show: showSettings },
};

function showSettings(element) {
  const draw = () =>
    show(element, screenSettings({ sound: about.live, token: Boolean(preferences.token) }));
  draw();
  addEventListener("redraw", draw);
  return () => removeEventListener("redraw", draw);
}

const watchAlarms = () => import("./live.js");

async function learn() {
  for (;;) {
    try {
      return Object.assign(about, await get(""));
    } catch (error) {
      show(find("#notice"), html("p.lost", `${error.message} This page keeps trying.`));
      // A daemon whose disk has failed still has its alarms.
      getFromDaemon("installation").then(watchAlarms, () => {});
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

addEventListener("redraw", drawLight);
drawLight();
// A canvas does not wait for the font.
await Promise.all([learn(), document.fonts.load("500 1rem Barlow").catch(reportError)]);
if (about.live) watchAlarms();
installation.quantities = about.quantities;
show(find("#notice"));
show(find("#vessel"), about.name || about.vessel || "trawlmon");
document.title = `Logbook · ${find("#vessel").textContent}`;
addEventListener("hashchange", () => route(VIEWS));
route(VIEWS);
