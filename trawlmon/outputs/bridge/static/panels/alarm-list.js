// The list behind the alarm strip: what stands, what has passed, and what this boat cannot have.

import { open } from "../dialogs.js";
import { button, find, html, onAction, show } from "../dom.js";
import { get } from "../server.js";
import { duration, inUnits, position } from "../units.js";
import { byUrgency, line, quiet } from "./alarms.js";
import { alarmName, choice, level } from "./parts.js";

const list = find("#alarm-list");
let past = null; // null while the daemon has not given it
let fetching = false;
let part = "past";

onAction("list-alarms", () => {
  if (list.open) list.close();
  else open(list);
  dispatchEvent(new Event("redraw"));
});

onAction("alarm-part", (chosen) => {
  part = chosen;
  dispatchEvent(new Event("redraw"));
});

export function drawAlarmList({ snapshot }) {
  if (!list.open) return;
  fetchPast();
  const alarms = byUrgency(snapshot);
  const blind = Object.entries(snapshot.unwatched);
  const parts = { past: "Past alarms", unwatched: `Not watched (${blind.length})` };
  show(
    list,
    html(
      "div.sheet",
      html(
        "div.buttons",
        html("h2", "Alarms"),
        alarms.some(({ acknowledged }) => !acknowledged) &&
          button("Acknowledge all", "acknowledge", "all", { class: "primary" }),
        button("Close", "list-alarms"),
      ),
      html(
        "div.scroll",
        html("div.lines", alarms.length ? alarms.map(line) : quiet(snapshot)),
        choice("alarm-part", parts, part),
        html("div.past", { hidden: part !== "past" && "" }, pastLines()),
        part === "unwatched" && html("div.unwatched", unwatched(blind, snapshot)),
      ),
    ),
  );
}

async function fetchPast() {
  if (fetching) return;
  fetching = true;
  try {
    ({ past } = await (await get("alarms")).json());
  } catch {
    past = null;
  }
  fetching = false;
  show(find("#alarm-list .past"), pastLines());
}

function pastLines() {
  if (!past?.length) return html("p.idle", past ? "None." : "Not known.");
  return html("div.rows", past.map(pastLine));
}

function pastLine({ id, text, since, until, tow, ...alarm }) {
  const lasted = until && duration((Date.parse(until) - Date.parse(since)) / 1000);
  const at = position(alarm.latitude_deg, alarm.longitude_deg);
  const place = at ? `${alarm.place_of === "net" ? "Net" : "Ship"} at ${at}` : "Place not known";
  const facts = [place, tow > 0 && `tow ${tow}`, lasted ? `for ${lasted}` : "still stands"];
  return html(
    `div.${alarm.level}`,
    { "data-past": id },
    html("time", html("b", since.slice(11, 19)), ` UTC ${since.slice(0, 10)}`),
    html("p", level(alarm.level), inUnits(text, id)),
    html("small", facts.filter(Boolean).join(" · ")),
  );
}

function unwatched(blind, { blank }) {
  if (!blind.length) return html("p.idle", blank ? "Not known." : "Every alarm is watched.");
  const row = ([id, why]) => html("div", html("b", alarmName(id)), html("p.idle", why));
  return [html("p", "This boat cannot have these alarms."), html("div.rows", blind.map(row))];
}
