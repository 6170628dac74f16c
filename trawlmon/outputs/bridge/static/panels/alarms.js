// The alarm strip, the list behind it, the sound, and the frame on the card that an alarm is about.

import { button, find, html, onAction, show } from "../dom.js";
import { isBlocked, keepSounding } from "../sound.js";
import { icon } from "./parts.js";

const SHAPES = {
  alarm: "M6 .5l6 11H0zM5.3 4.2v3.9h1.4V4.2zm0 4.8v1.4h1.4V9z",
  warning: "M6 .3a5.7 5.7 0 1 0 .01 0zM5.3 2.6v4.3h1.4V2.6zm0 5.4v1.4h1.4V8z",
};
const TICK = "M1 6.5l1.2-1.2 2.5 2.5 5.1-5.1L11 3.9l-6.3 6.3z";
const CARDS = {
  warps: ["snag", "overload", "imbalance"],
  depth: ["seabed"],
  drag: ["drag_mismatch"],
  counsel: ["stability", "barred_rpm"],
};

const list = find("#alarm-list");
let silenced = false; // the loss of snapshots, which only this screen can acknowledge

onAction("list-alarms", () => list.showModal());
onAction("close-alarms", () => list.close());
onAction("silence", () => {
  silenced = true;
  dispatchEvent(new Event("redraw"));
});

export function drawAlarms({ link, snapshot }) {
  const urgency = ({ acknowledged, level }) => 2 * !acknowledged + (level === "alarm");
  const alarms = [...(snapshot?.alarms ?? [])].sort((a, b) => urgency(b) - urgency(a));
  const [first] = alarms;
  const stopped = !snapshot && !link.starting;
  if (snapshot) silenced = false;
  keepSounding(stopped ? !silenced && "warning" : first && !first.acknowledged && first.level);

  const quiet = () =>
    html("div.alarm-line.quiet", snapshot ? [icon(TICK), "No alarms"] : "Alarms not known");
  show(
    find("#alarms"),
    first ? line(first) : quiet(),
    stopped && !silenced && !isBlocked() && button("Silence", "silence"),
    first && button(alarms.length > 1 ? `+${alarms.length - 1} more` : "List", "list-alarms"),
    isBlocked() && html("button.muted", "Sound is off", html("small", "tap to allow it")),
  );
  show(
    list,
    html("h2", "Alarms"),
    html("div.lines", alarms.length ? alarms.map(line) : quiet()),
    html(
      "div.buttons",
      button("Close", "close-alarms"),
      first &&
        !first.acknowledged &&
        button("Acknowledge all", "acknowledge", "all", { class: "primary" }),
    ),
  );
  for (const [card, ids] of Object.entries(CARDS)) {
    const levels = alarms.filter(({ id }) => ids.includes(id)).map(({ level }) => level);
    find(`#${card}`).dataset.level = levels.includes("alarm") ? "alarm" : (levels[0] ?? "");
  }
}

function line({ id, level, since, text, acknowledged }) {
  return html(
    `div.alarm-line.${level}.${acknowledged ? "acknowledged" : "new"}`,
    { "data-alarm": id },
    html("b.level", icon(SHAPES[level]), html("span", level)),
    html("p", text),
    html("time", since.slice(11, 19)),
    acknowledged
      ? html("span.done", icon(TICK), "Acknowledged")
      : button("Acknowledge", "acknowledge", id),
  );
}
