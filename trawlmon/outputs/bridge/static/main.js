// Joins the link to the panels. Each panel draws itself afresh from the one `state`.

import { askLength, askReset, change } from "./changes.js";
import { onAction } from "./dom.js";
import { History } from "./history.js";
import { arrange } from "./layout.js";
import { Link } from "./link.js";
import { drawAdvice } from "./panels/advice.js";
import { drawAlarmList } from "./panels/alarm-list.js";
import { drawAlarms, frameCards } from "./panels/alarms.js";
import { drawDepth } from "./panels/depth.js";
import { drawDrag, drawSpeed, drawSpread, drawWind } from "./panels/figures.js";
import { drawFrame } from "./panels/frame.js";
import { drawGround } from "./panels/ground.js";
import { drawInputs } from "./panels/inputs.js";
import { drawPlots } from "./panels/plots.js";
import { drawSettings } from "./panels/settings.js";
import { drawSideHead, drawSideView } from "./panels/side-view.js";
import { drawStability } from "./panels/stability.js";
import { drawThrust } from "./panels/thrust.js";
import { drawWarps } from "./panels/warps.js";
import { believed } from "./readings.js";
import { prepared } from "./snapshot.js";

const PANELS = [
  frameCards,
  drawGround,
  drawDepth,
  drawSpread,
  drawDrag,
  drawSpeed,
  drawWind,
  drawWarps,
  drawThrust,
  drawAdvice,
  drawStability,
  drawSideHead,
  drawSettings,
  drawInputs,
  arrange, // the drawings after it need their sizes
  drawSideView,
  drawPlots,
];

const link = new Link();
const history = new History();

function draw() {
  const state = { link, history, snapshot: prepared(link) };
  for (const panel of [drawFrame, drawAlarms, drawAlarmList, ...(link.run ? PANELS : [])]) {
    // One panel's fault must not leave old figures standing in the others.
    try {
      panel(state);
    } catch (error) {
      reportError(error);
    }
  }
}

onAction("set-length", (name) => askLength(name, believed(prepared(link), name)));
onAction("forget-learning", askReset);
for (const name of ["gear", "learning"]) onAction(name, (text) => change(name, text));

for (const event of ["redraw", "resize", "hashchange", "visibilitychange"]) {
  addEventListener(event, draw);
}
draw();
await document.fonts.load("500 1rem Barlow").catch(reportError); // a canvas does not wait for it
link.follow(async () => {
  draw();
  if (!link.snapshot) return;
  const { edition } = history;
  await history.catchUp(link.run);
  if (history.edition !== edition) draw();
});
