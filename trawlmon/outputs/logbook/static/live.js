// The bridge page's alarm strip and its sound, so that reading the logbook aboard misses no alarm.

import { find } from "../dom.js";
import { Link } from "../link.js";
import { drawAlarmList } from "../panels/alarm-list.js";
import { drawAlarms } from "../panels/alarms.js";
import { prepared } from "../snapshot.js";

let link = null;

function draw() {
  const state = { link, snapshot: prepared(link) };
  if (link.snapshot) find("#replay").hidden = !link.snapshot.replay;
  drawAlarms(state);
  drawAlarmList(state);
  dispatchEvent(new CustomEvent("snapshot", { detail: link.snapshot })); // for the chart
}

export function watchAlarms() {
  if (link) return;
  link = new Link();
  find("#alarms").hidden = find("#to-bridge").hidden = false;
  for (const event of ["redraw", "visibilitychange"]) addEventListener(event, draw);
  draw();
  link.follow(draw);
}
