// What surrounds the cards: the header, the replay mark, and the notice that snapshots have stopped.

import { find, html, show } from "../dom.js";
import { isAboard } from "../readings.js";
import { installation } from "../server.js";
import { duration } from "../units.js";
import { drawLight } from "./screen.js";

export function drawFrame({ link, history }) {
  const { snapshot } = link;
  drawLight();
  find("#to-logbook").hidden = !installation.has_logbook;
  const tabs = [...document.querySelectorAll("nav a[href^='#']")];
  const open = tabs.find((tab) => tab.hash === location.hash && tab.offsetWidth) ?? tabs[0];
  for (const tab of tabs) tab.ariaCurrent = tab === open ? "page" : null;
  document.body.dataset.view = open.hash.slice(1);
  document.body.dataset.link = snapshot ? "live" : link.starting ? "waiting" : "lost";
  if (snapshot) find("#replay").hidden = !snapshot.replay;

  const name = installation.name ?? "trawlmon";
  const mark = snapshot ? (snapshot.replay ? "REPLAY · " : "") : "NO DATA · ";
  document.title = mark + name;
  show(find("#vessel"), name);
  show(find("#phase"), snapshot && phase(snapshot, history));
  show(find("#clock"), snapshot && clock(snapshot));
  show(find("#silence > div"), !snapshot && silence(link));
}

function phase(snapshot, history) {
  const span = history.spanOf(snapshot.tow);
  const fishing = snapshot.tow > 0 && !isAboard(snapshot);
  return [
    html(
      "b",
      { "data-phase": snapshot.phase },
      snapshot.phase === "unknown" ? "Phase unknown" : snapshot.phase,
    ),
    fishing && html("span", `Tow ${snapshot.tow}`),
    fishing && span && html("span.elapsed", duration(span[1] - span[0])),
    installation.gears.length > 1 && html("span.gear", snapshot.gear),
  ];
}

function clock({ time, replay, seq }) {
  return [
    html("i.pulse", { "data-beat": seq % 2 }),
    replay && html("small", time.slice(0, 10)),
    html("b", time.slice(11, 19)),
    html("small", "UTC"),
  ];
}

function silence(link) {
  const cause = link.answers ? "trawlmon is sending no snapshots." : "trawlmon does not answer.";
  return [
    html("h2", "No data"),
    html("p", `Nothing for ${duration(link.ageMs / 1000)}. ${cause}`),
    html("p.idle", "Alarms cannot be shown. This page reconnects by itself."),
  ];
}
