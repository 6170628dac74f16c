// What the skipper can set: for the whole ship, and for this screen alone.

import { button, find, html, show } from "../dom.js";
import { valueOf } from "../readings.js";
import { installation } from "../server.js";
import { amount } from "../units.js";
import { choice, head, marked } from "./parts.js";
import { screenSettings, setting } from "./screen.js";

export function drawSettings({ snapshot }) {
  show(
    find("#choices"),
    html("div.card", head("The ship"), !snapshot.blank && forShip(snapshot)),
    screenSettings({ sound: true, token: installation.has_token }),
  );
}

function forShip(snapshot) {
  const length = (label, name) => {
    const value = valueOf(snapshot, name);
    const present = html("b", value === null ? "—" : marked(snapshot, [name], amount(name, value)));
    return setting(label, present, button("Set", "set-length", name));
  };
  const gears = Object.fromEntries(installation.gears.map(({ name }) => [name, name]));
  return [
    length("Target depth", "target_depth_m"),
    length("Warp length", "warp_length_m"),
    installation.gears.length > 1 && setting("Gear", choice("gear", gears, snapshot.gear)),
    setting("Learning", choice("learning", { on: "On", frozen: "Frozen" }, snapshot.learning)),
    setting("What is learnt", button("Forget…", "forget-learning")),
  ];
}
