// The cards of large figures: spread and opening, drag, speed and wind.

import { html, svg } from "../dom.js";
import { isAboard, isFitted, leading, valueOf } from "../readings.js";
import { amount, bearing, rounded, signed } from "../units.js";
import { fact, factIfKnown, figure, fill, head, note, trend, witnesses } from "./parts.js";

const SPANS = { door_spread_m: "Doors", wing_spread_m: "Wings", net_opening_m: "Opening" };
const DRAGS = { drag_n: "Drag", drag_warp_n: "Drag by gauges", drag_thrust_n: "Drag by thrust" };

export function drawSpread({ snapshot }) {
  const names = Object.keys(SPANS).filter((name) => isFitted(snapshot, name));
  const span = (name) => html("div.span", html("h2", SPANS[name]), figure(snapshot, name));
  fill("spread", names.length, () => [
    html("div.spans", { "data-spans": names.length }, names.map(span)),
    note(snapshot, names),
  ]);
}

export function drawDrag(state) {
  const { snapshot } = state;
  const name = leading(snapshot, ...(isAboard(snapshot) ? ["drag_n"] : Object.keys(DRAGS)));
  const views = { Gauges: "drag_warp_n", Propeller: "drag_thrust_n" };
  // With only one view of the drag, the large figure says it all.
  const both = Object.values(views).every((view) => isFitted(snapshot, view));
  const beside = Object.entries(views).filter(([, view]) => both && view !== name);
  fill("drag", name, () => [
    head(DRAGS[name], trend(state, name)),
    html(
      "div.reading",
      figure(snapshot, name),
      html("div.beside.standard", standardFacts(snapshot)),
      html(
        "div.beside",
        beside.map(([label, view]) => factIfKnown(snapshot, label, view)),
      ),
    ),
    witnesses(snapshot, name),
    note(snapshot, ["drag_n", name], { lesser: Object.values(views) }),
  ]);
}

/** The gear's drag at its standard speed, and how that has changed in this tow. */
export function standardFacts(snapshot) {
  const [name, change] = ["drag_standard_n", "drag_trend_pct"];
  const speed = valueOf(snapshot, "standard_speed_mps");
  if (isAboard(snapshot) || speed === null) return [];
  return [
    fact(snapshot, `Gear at ${amount("standard_speed_mps", speed)}`, name),
    factIfKnown(snapshot, "This tow", change, (value) => signed(amount(change, value))),
  ];
}

export function drawSpeed(state) {
  const { snapshot } = state;
  const [water, ground] = ["speed_water_mps", "speed_ground_mps"];
  const name = leading(snapshot, water, ground);
  fill("speed", name, () => [
    head(name === water ? "Speed" : "Ground speed", trend(state, name)),
    html(
      "div.reading",
      figure(snapshot, name),
      html(
        "div.beside",
        name === water ? fact(snapshot, "Over ground", ground) : fact(snapshot, "Log", water),
        fact(snapshot, "Heading", "heading_deg", bearing) ??
          factIfKnown(snapshot, "Course", "course_deg", bearing),
        current(snapshot),
      ),
    ),
    note(snapshot, [water, name], { lesser: [ground, "heading_deg"] }),
  ]);
}

/** Words for its direction, since a sign is easily missed. */
function current(snapshot) {
  const name = "current_mps";
  const fair = rounded(name, valueOf(snapshot, name) ?? 0);
  const label = fair === 0 ? "Current" : `Current ${fair > 0 ? "with" : "against"}`;
  return factIfKnown(snapshot, label, name, (value) => amount(name, Math.abs(value)));
}

export function drawWind(state) {
  const { snapshot } = state;
  const name = leading(snapshot, "wind_true_speed_mps", "wind_apparent_speed_mps");
  const isTrue = name === "wind_true_speed_mps";
  const angle = valueOf(snapshot, isTrue ? "wind_true_angle_deg" : "wind_apparent_angle_deg");
  fill("wind", name, () => [
    head(isTrue ? "True wind" : "App. wind", trend(state, name)),
    html(
      "div.reading",
      figure(snapshot, name),
      html(
        "div.beside",
        factIfKnown(snapshot, "From", "wind_true_direction_deg", bearing),
        isTrue && factIfKnown(snapshot, "Apparent", "wind_apparent_speed_mps"),
      ),
      dial(angle),
    ),
    note(snapshot, [name], { lesser: ["wind_apparent_speed_mps"] }),
  ]);
}

/** The ship from above, bow up, and an arrow from where the wind comes. */
function dial(angle) {
  const ticks = Array.from({ length: 12 }, (_, i) =>
    svg("path.tick", { d: i % 3 ? "M0-46v4" : "M0-46v8", transform: `rotate(${30 * i})` }),
  );
  return svg(
    "svg.dial",
    { viewBox: "-50 -50 100 100", role: "img", "aria-label": "Wind angle from the bow" },
    svg("circle", { r: 46 }),
    ticks,
    svg("path.hull", { d: "M0-19C6-12 7-5 7 2v15H-7V2C-7-5-6-12 0-19z" }),
    angle !== null &&
      svg("path.arrow", { d: "M0-22l10-26L0-42-10-48z", transform: `rotate(${angle})` }),
  );
}
