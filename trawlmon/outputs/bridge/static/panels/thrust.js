// Where the thrust goes: to the gear, the hull, the wind and the waves.

import { find, html, show, svg } from "../dom.js";
import { absence, isFitted, valueOf } from "../readings.js";
import { amount } from "../units.js";
import { fact, head, note } from "./parts.js";

const PARTS = [
  { part: "gear", label: "Gear", share: "share_gear_pct", force: "drag_n" },
  { part: "hull", label: "Hull", share: "share_hull_pct", force: "hull_resistance_n" },
  { part: "wind", label: "Wind", share: "share_wind_pct", force: "wind_force_n" },
  { part: "waves", label: "Waves", share: "share_waves_pct", force: "wave_resistance_n" },
];

export function drawThrust({ snapshot }) {
  const parts = PARTS.filter(({ share }) => isFitted(snapshot, share));
  show(
    find("#thrust"),
    head(
      "Thrust goes to",
      fact(snapshot, "Power", "brake_power_w"),
      fact(snapshot, "Fuel", "fuel_rate_kg_s"),
    ),
    parts.length
      ? [
          bar(snapshot, parts),
          html(
            "div.shares",
            parts.map((part) => key(snapshot, part)),
          ),
        ]
      : html("p.unfitted", "not fitted"),
    note(
      snapshot,
      parts.map(({ share }) => share),
      { lesser: ["thrust_n"] },
    ),
  );
}

/** A following wind takes no thrust, so it has no length in the bar. */
function bar(snapshot, parts) {
  const shares = parts.map(({ share }) => Math.max(valueOf(snapshot, share) ?? 0, 0));
  const whole =
    Math.max(
      100,
      shares.reduce((sum, share) => sum + share),
    ) / 100;
  let x = 0;
  const blocks = parts.map(({ part }, i) => {
    const place = { x: `${x}%`, width: `${shares[i] / whole}%`, height: "100%" };
    x += shares[i] / whole;
    return svg(`rect.${part}`, place);
  });
  return svg("svg.bar", svg("rect.track", { width: "100%", height: "100%" }), blocks);
}

function key(snapshot, { part, label, share, force }) {
  const [percent, newtons] = [valueOf(snapshot, share), valueOf(snapshot, force)];
  const { state, word } = percent === null ? absence(snapshot, share) : {};
  const swatch = svg("svg.swatch", svg(`rect.${part}`, { width: "100%", height: "100%" }));
  return html(
    state ? `div.share.${state}` : "div.share",
    { "data-share": part },
    html("span", swatch, percent <= -0.5 ? `${label} helps` : label),
    html("b", word ?? amount(share, percent)),
    newtons !== null && html("small", amount(force, newtons)),
  );
}
