// The cards of one large figure each: net depth, drag, speed and wind.

import { button, find, html, show, svg } from "../dom.js";
import { BAND_SD, firstFitted, isFitted, valueOf } from "../readings.js";
import { amount, bearing, rounded } from "../units.js";
import { fact, figure, head, note, trend, witnesses } from "./parts.js";

const DEPTH_SENSORS = ["net_depth_sensor_m", "door_depth_port_m", "door_depth_stbd_m"];

export function drawFigures(state) {
  drawDepth(state);
  drawDrag(state);
  drawSpeed(state);
  drawWind(state);
}

function drawDepth(state) {
  const { snapshot } = state;
  const name = "net_depth_m";
  const target = valueOf(snapshot, "target_depth_m");
  const aim = [html("span", "Target"), html("b", target ? amount(name, target) : "Set")];
  show(
    find("#depth"),
    head("Net depth", trend(state, name, ["sinking", "rising"])),
    html("div.reading", figure(snapshot, name), band(snapshot, name, "net_depth_sd_m")),
    witnesses(snapshot, name),
    note(snapshot, [name], { lesser: DEPTH_SENSORS }),
    html(
      "div.facts",
      fact(snapshot, "Sensor", "net_depth_sensor_m"),
      fact(snapshot, "Off seabed", "seabed_clearance_m"),
      snapshot && button(aim, "set-length", "target_depth_m", { class: "fact" }),
    ),
  );
}

function drawDrag(state) {
  const { snapshot } = state;
  show(
    find("#drag"),
    head("Drag", trend(state, "drag_n")),
    html(
      "div.reading",
      figure(snapshot, "drag_n"),
      html(
        "div.beside",
        fact(snapshot, "Gauges", "drag_warp_n"),
        fact(snapshot, "Propeller", "drag_thrust_n"),
      ),
    ),
    witnesses(snapshot, "drag_n"),
    note(snapshot, ["drag_n"], { lesser: ["drag_warp_n", "drag_thrust_n"] }),
  );
}

function drawSpeed(state) {
  const { snapshot } = state;
  const name = firstFitted(snapshot, "speed_water_mps", "speed_ground_mps");
  const throughWater = name === "speed_water_mps";
  show(
    find("#speed"),
    head(throughWater ? "Speed" : "Ground speed", trend(state, name)),
    html(
      "div.reading",
      figure(snapshot, name),
      html(
        "div.beside",
        throughWater && fact(snapshot, "Over ground", "speed_ground_mps"),
        fact(snapshot, "Heading", "heading_deg", bearing),
        current(snapshot),
      ),
    ),
    note(snapshot, [name], { lesser: ["speed_ground_mps", "heading_deg"] }),
  );
}

/** Words for its direction, since a sign is easily missed. */
function current(snapshot) {
  const name = "current_mps";
  const fair = rounded(name, valueOf(snapshot, name) ?? 0);
  const label = fair === 0 ? "Current" : `Current ${fair > 0 ? "with" : "against"}`;
  return fact(snapshot, label, name, (value) => amount(name, Math.abs(value)));
}

function drawWind(state) {
  const { snapshot } = state;
  const name = firstFitted(snapshot, "wind_true_speed_mps", "wind_apparent_speed_mps");
  const isTrue = name === "wind_true_speed_mps";
  const angle = valueOf(snapshot, isTrue ? "wind_true_angle_deg" : "wind_apparent_angle_deg");
  show(
    find("#wind"),
    head(isTrue ? "True wind" : "Apparent wind", trend(state, name)),
    html(
      "div.reading",
      figure(snapshot, name),
      html(
        "div.beside",
        fact(snapshot, "From", "wind_true_direction_deg", bearing),
        isTrue && fact(snapshot, "Apparent", "wind_apparent_speed_mps"),
      ),
      isFitted(snapshot, name) && dial(angle),
    ),
    note(snapshot, [name], { lesser: ["wind_apparent_speed_mps"] }),
  );
}

function band(snapshot, name, sdName) {
  const sd = valueOf(snapshot, sdName);
  if (sd === null || valueOf(snapshot, name) === null) return null;
  const half = BAND_SD * sd;
  return html(
    "div.band",
    html("b", { "data-band": name }, `±${amount(name, half, half < 2 ? 1 : 0)}`),
    html("span", "90 % band"),
  );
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
