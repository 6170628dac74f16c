// What to do for the target depth and for fuel, and how stiff the ship is.

import { find, html, show } from "../dom.js";
import { believed, isFitted, valueOf } from "../readings.js";
import { amount, digits } from "../units.js";
import { head, note } from "./parts.js";

const STABILITY = {
  gm_m: "GM",
  roll_period_s: "roll",
  warp_heel_deg: "warp heel",
  stability_factor: "Kato",
};

// Each topic: its title, the quantities that it rests on, and its words if they have values.
const TOPICS = [
  ["Depth", ["advice_warp_length_m", "advice_speed_mps"], forDepth],
  ["Fuel", ["advice_pitch_pct"], forFuel],
  ["Stability", Object.keys(STABILITY), forStability],
];

export function drawAdvice({ snapshot }) {
  const topics = TOPICS.filter(([, names]) => snapshot && names.some((n) => isFitted(snapshot, n)));
  const lines = topics.map(([title, names, words]) => {
    const known = names.filter((name) => valueOf(snapshot, name) !== null);
    // Beside figures that are known, the reason for a missing one would seem to be about them.
    const why = note(snapshot, known.length ? known : names.slice(0, 1));
    return [
      html("dt", title),
      html("dd", { "data-advice": title }, known.length > 0 && words(snapshot), why),
    ];
  });
  const none = html("p.unfitted", snapshot ? "none for this installation" : "—");
  show(find("#counsel"), head("Advice"), lines.length ? html("dl", lines) : none);
}

const strong = (name, value) => html("b", amount(name, value));

function forDepth(snapshot) {
  const ways = [
    way(snapshot, "advice_warp_length_m", "warp_length_m", ["pay out to", "haul to", "keep"]),
    way(snapshot, "advice_speed_mps", "speed_water_mps", ["speed up to", "slow to", "keep"]),
  ].filter(Boolean);
  const target = valueOf(snapshot, "target_depth_m");
  return [
    target !== null && `For ${amount("target_depth_m", target)}, `,
    ways.map((words, i) => [i > 0 && " or ", words]),
  ];
}

function way(snapshot, name, presentName, [more, less, same]) {
  const [advised, present] = [valueOf(snapshot, name), believed(snapshot, presentName)];
  if (advised === null) return null;
  if (present === null) return ["use ", strong(name, advised)];
  const verb = advised > present ? more : less;
  return [
    digits(name, advised) === digits(name, present) ? same : verb,
    " ",
    strong(name, advised),
  ];
}

function forFuel(snapshot) {
  const [rpm, saving] = ["advice_engine_rpm", "advice_fuel_saving_pct"];
  const saved = valueOf(snapshot, saving);
  return [
    saved === 0 ? "Keep pitch " : "Pitch ",
    strong("advice_pitch_pct", valueOf(snapshot, "advice_pitch_pct")),
    valueOf(snapshot, rpm) !== null && [" at ", strong(rpm, valueOf(snapshot, rpm))],
    Boolean(saved) && [saved > 0 ? " saves " : " costs ", strong(saving, Math.abs(saved))],
  ];
}

function forStability(snapshot) {
  return Object.entries(STABILITY)
    .filter(([name]) => valueOf(snapshot, name) !== null)
    .map(([name, label], i) => [
      i > 0 && " · ",
      `${label}\u00a0`,
      strong(name, valueOf(snapshot, name)),
    ]);
}
