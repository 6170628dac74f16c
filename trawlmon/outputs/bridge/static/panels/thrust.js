// The engine, and where its thrust goes: to the gear, the hull, the wind and the waves.

import { html, svg } from "../dom.js";
import { isFitted, isKnown, leading, valueOf } from "../readings.js";
import { amount } from "../units.js";
import { fact, factIfKnown, figure, fill, head, note } from "./parts.js";

const PARTS = [
  { part: "gear", label: "Gear", share: "share_gear_pct", force: "drag_n" },
  { part: "hull", label: "Hull", share: "share_hull_pct", force: "hull_resistance_n" },
  { part: "wind", label: "Wind", share: "share_wind_pct", force: "wind_force_n" },
  { part: "waves", label: "Waves", share: "share_waves_pct", force: "wave_resistance_n" },
];

export function drawThrust({ snapshot }) {
  const parts = PARTS.filter(({ share }) => isKnown(snapshot, share));
  const shares = parts.map(({ share }) => share);
  const rpm = leading(snapshot, "engine_rpm", "shaft_rpm");
  const pitch = fact(snapshot, "Pitch", "pitch_pct");
  // The cost, if there is one, takes the power's place, and that goes up into the heading.
  const cost = factIfKnown(snapshot, "Cost", "fuel_cost_per_s");
  const power = factIfKnown(snapshot, cost ? "" : "Power", "brake_power_w");
  const burn = cost ? [fuel(snapshot), cost] : [power, fuel(snapshot)];
  const title = rpm === "shaft_rpm" ? "Shaft" : "Engine";
  const withShares = () => [
    head(title, fact(snapshot, "", rpm), cost && power, pitch),
    html("div.head.burn", burn),
    bar(snapshot, parts),
    html(
      "div.shares",
      parts.map((part) => key(snapshot, part)),
    ),
    note(snapshot, shares, { lesser: ["thrust_n"] }),
  ];
  const alone = () => [
    head(title, cost && power, pitch),
    html("div.reading", rpm && figure(snapshot, rpm), html("div.beside", burn)),
    note(snapshot, [rpm], { lesser: ["thrust_n"] }),
  ];
  const fitted = rpm || parts.length || isFitted(snapshot, "fuel_rate_m3_s");
  fill("thrust", fitted, parts.length ? withShares : alone);
}

/** The propeller's estimate also stands in for a meter that is lost. */
function fuel(snapshot) {
  const flows = ["", "_port", "_stbd"].map((side) => `fuel_flow${side}_m3_s`);
  const meter = flows.find((name) => isFitted(snapshot, name));
  const label = isKnown(snapshot, meter) ? "Fuel" : "Fuel, estimated";
  return factIfKnown(snapshot, label, "fuel_rate_m3_s");
}

/** A following wind takes no thrust, so it has no length in the bar. */
function bar(snapshot, parts) {
  const shares = parts.map(({ share }) => Math.max(valueOf(snapshot, share), 0));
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
  const swatch = svg("svg.swatch", svg(`rect.${part}`, { width: "100%", height: "100%" }));
  return html(
    "div.share",
    { "data-share": part },
    html("span", swatch, percent <= -0.5 ? `${label} helps` : label),
    html("b", amount(share, percent)),
    newtons !== null && html("small", amount(force, newtons)),
  );
}
