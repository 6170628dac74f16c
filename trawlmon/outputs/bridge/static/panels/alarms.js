// The alarm strip, the sound, and the frame on the card that an alarm is about.

import { change } from "../changes.js";
import { button, find, html, onAction, show } from "../dom.js";
import { burst, isBlocked, keepSounding } from "../sound.js";
import { icon, level } from "./parts.js";

const TICK = "M1 6.5l1.2-1.2 2.5 2.5 5.1-5.1L11 3.9l-6.3 6.3z";
const CARDS = {
  fast: ["snag"],
  warps: ["snag", "overload", "imbalance"],
  side: ["old_snag"],
  depth: ["seabed"],
  bottom: ["bottom_contact"],
  drag: ["drag_mismatch"],
  thrust: ["barred_rpm"],
  stability: ["stability", "list"],
};

let silenced = false; // the loss of snapshots, which only this screen can acknowledge

onAction("acknowledge", (id) => change("acknowledge", id));
onAction("test-sound", () => burst("alarm"));
onAction("silence", () => {
  silenced = true;
  dispatchEvent(new Event("redraw"));
});

/** Without those that another stands for, as a pulled cable does for its instruments. */
export function byUrgency({ alarms }) {
  const urgency = (alarm) => 4 * !alarm.acknowledged + 2 * (alarm.level === "alarm") + !alarm.over;
  return alarms.filter((alarm) => !alarm.part_of).sort((a, b) => urgency(b) - urgency(a));
}

export function drawAlarms({ link, snapshot }) {
  const alarms = byUrgency(snapshot);
  const [first] = alarms;
  const stopped = snapshot.blank && !link.starting;
  if (!snapshot.blank) silenced = false;
  keepSounding(stopped ? !silenced && "warning" : first && !first.acknowledged && first.level);

  show(
    find("#alarms"),
    first ? line(first) : stopped ? deaf() : quiet(snapshot),
    stopped && !silenced && !isBlocked() && button("Silence", "silence"),
    button(alarms.length > 1 ? `+${alarms.length - 1} more` : "Alarm list", "list-alarms"),
    isBlocked() && html("button.muted", "Sound is off", html("small", "tap to allow it")),
  );
}

export function frameCards({ snapshot }) {
  const alarms = byUrgency(snapshot);
  for (const [card, ids] of Object.entries(CARDS)) {
    const levels = alarms.filter(({ id, over }) => ids.includes(id) && !over).map((a) => a.level);
    find(`#${card}`).dataset.level = levels.includes("alarm") ? "alarm" : (levels[0] ?? "");
  }
}

// Also here, since a dialog may cover the large notice.
const deaf = () =>
  html(
    "div.alarm-line.warning.acknowledged",
    level("warning"),
    html("p", "No data: alarms are not known."),
  );

/** "No alarms" must not promise more than this boat's instruments can. */
export function quiet({ blank, unwatched }) {
  const blind = Object.keys(unwatched).length;
  const words = [icon(TICK), "No alarms", blind > 0 && html("small", `· ${blind} not watched`)];
  return html("div.alarm-line.quiet", blank ? "Alarms not known" : words);
}

export function line({ id, since, text, acknowledged, over, ...alarm }) {
  return html(
    `div.alarm-line.${alarm.level}.${acknowledged ? "acknowledged" : over ? "new.over" : "new"}`,
    { "data-alarm": id },
    level(alarm.level),
    // The daemon ends such a text with the news that a skipper needs first.
    html("p", over && html("span.passed", "Passed"), text.replace(" This has passed.", "")),
    html("time", since.slice(11, 19)),
    acknowledged
      ? html("span.done", icon(TICK), "Acknowledged")
      : button("Acknowledge", "acknowledge", id),
  );
}
