// The ship, the warp, the net and the seabed from the side, to scale.
// Depths are stretched where the water would otherwise be a thin strip.

import { find, remPx, show, svg } from "../dom.js";
import { BAND_SD, believed, contactOf, doubtOf, gearOf, isAboard } from "../readings.js";
import { isFitted, leading, valueOf, whyOf } from "../readings.js";
import { installation } from "../server.js";
import { amount, unitOf } from "../units.js";
import { groundRemarks } from "./ground.js";
import { fact, factIfKnown, head, note } from "./parts.js";

// Outlines one unit long. The ship's stern is at the origin. The net is one unit high too.
const SHIP =
  "M0 .05V-.09h-.02v-.17h-.03l-.03.17H-.5v-.1h-.05v-.05h-.05v-.13h-.012v.13H-.74l.02.1H-1.02L-.93.06" +
  "H-.1z";
const NET = "M.24,-.5 Q.5,-.15 .8,-.11 C1.05,-.2 1.05,.2 .8,.11 Q.5,.15 .24,.5 Q.31,0 .24,-.5";

// Room round the drawing, in rem.
const [AXIS, SKY, FOOT, LABELS, LABEL_HEIGHT] = [2.8, 2.2, 1.6, 5.4, 2.7];
// The least length of the ship and the length of the net's symbol, as shares of the width.
const [SHIP_LENGTH, NET_LENGTH] = [0.075, 0.085];

const ANGLE_SENSORS = ["", "_port", "_stbd"].map((side) => `warp_angle_sensor${side}_deg`);

const MOST_STRETCH = 4;

let heldScale = 0;
let stretch = 1;
let bedIsFar = false;

export function drawSideHead({ snapshot }) {
  const drawn = ["net_depth_m", "net_depth_sensor_m"];
  find("#side").dataset.fitted = drawn.some((name) => isFitted(snapshot, name));
  show(
    find("#side .head"),
    ...head(
      "Side view",
      factIfKnown(snapshot, "Layback", "layback_m"),
      factIfKnown(snapshot, "Warp angle", "warp_angle_deg"),
      fact(snapshot, "Sensor", leading(snapshot, ...ANGLE_SENSORS)),
    ).childNodes,
  );
  const lesser = [...ANGLE_SENSORS, "water_depth_m"];
  show(find("#side .remarks"), groundRemarks(snapshot), note(snapshot, [], { lesser }));
}

export function drawSideView({ snapshot }) {
  const picture = find("#side > svg");
  const { width, height } = picture.getBoundingClientRect();
  if (!width || !height) return;
  const scene = sceneOf(snapshot);
  const view = fit(scene, width, height, remPx());
  show(
    picture,
    svg("rect.water", { y: view.y(0), width, height }),
    svg("g", seabed(scene, view)),
    svg("rect.margin", { width: AXIS * view.rem, height }),
    svg("rect.margin", { x: view.labelX, width, height }),
    svg("rect.margin", { y: view.floor, width, height }),
    svg("g", grid(view)),
    svg("g", gear(scene, view)),
    svg("path.ship", { d: SHIP, transform: place(view.x(0), view.y(0), view.shipPx) }),
    svg("g", labels(scene, view)),
    scene.excuse &&
      svg("text.excuse", { x: (view.x(0) + view.labelX) / 2, y: height / 2 }, scene.excuse),
  );
}

function sceneOf(snapshot) {
  const value = (name) => valueOf(snapshot, name);
  const [depth, layback] = [value("net_depth_m"), value("layback_m")];
  const placed = depth !== null && layback !== null;
  const grounded = placed && contactOf(snapshot) === "on";
  const excuse = isAboard(snapshot) ? "Gear aboard" : "Net position not known";
  return {
    depth: placed ? depth : null,
    layback: placed ? layback : null,
    grounded,
    band: grounded ? 0 : BAND_SD * (value("net_depth_sd_m") ?? 0),
    headrope: value("headrope_depth_m"),
    footrope: value("footrope_depth_m"),
    angle: value("warp_angle_deg"),
    block: gearOf(snapshot)?.block_height_m ?? 0,
    sensor: believed(snapshot, "net_depth_sensor_m"),
    // Kept apart, so that a wild reading cannot set the scale.
    suspectSensor: doubtOf(snapshot, "net_depth_sensor_m") ? value("net_depth_sensor_m") : null,
    target: value("target_depth_m"),
    bedAtShip: believed(snapshot, "water_depth_m"),
    bedAtNet: placed ? value("net_water_depth_m") : null,
    bedIsAssumed: placed && Boolean(whyOf(snapshot, "net_water_depth_m")),
    excuse: !snapshot.blank && !placed && excuse,
  };
}

/** The foot of the band, which stops at the seabed. */
const deepest = ({ depth, band, bedAtNet }) =>
  Math.min(depth + band, Math.max(bedAtNet ?? Infinity, depth));

/** Choose the scale. It holds while the scene fits, so that the net moves and the grid does not. */
function fit(scene, width, height, rem) {
  const [netPx, leastShipPx] = [NET_LENGTH * width, SHIP_LENGTH * width];
  const length = installation.length_m ?? 0;
  const across = width - (AXIS + LABELS + 2.2) * rem - netPx;
  const down = height - (SKY + FOOT) * rem;
  const gearDepth = Math.max(deepest(scene), scene.footrope, scene.sensor, scene.target, 10);
  const bed = Math.max(scene.bedAtShip, scene.bedAtNet);
  // A seabed far below would shrink the gear to nothing. It is then only named.
  const farFrom = Math.max(2 * gearDepth, 0.6 * scene.layback) * (bedIsFar ? 0.9 : 1);
  bedIsFar = scene.depth !== null && bed > farFrom;
  const astern = Math.max(scene.layback, 50);
  const mostDown = down / (1.06 * Math.max(gearDepth, bedIsFar ? 0 : bed));
  const most = Math.min(
    (across - leastShipPx) / astern,
    across / (astern + length),
    mostDown,
    (SKY * rem) / Math.max(0.37 * length, scene.block, 1),
  );
  if (heldScale > most || heldScale < 0.85 * most) heldScale = 0.96 * most;
  const scale = heldScale;
  const room = mostDown / scale;
  if (room < stretch || room > stretch + 0.7) {
    stretch = Math.min(Math.max(Math.floor(2 * room - 0.2) / 2, 1), MOST_STRETCH);
  }
  const shipPx = Math.max(length * scale, Math.min(leastShipPx, (SKY * rem) / 0.4));
  const x = (metres) => (AXIS + 0.4) * rem + shipPx + metres * scale;
  const y = (metres) => SKY * rem + metres * scale * (metres > 0 ? stretch : 1);
  const labelX = width - LABELS * rem;
  const netX = scene.layback === null ? labelX - netPx - 1.8 * rem : x(scene.layback);
  const sensorX = netX + netPx + rem;
  const floor = height - FOOT * rem;
  return { width, height, rem, scale, x, y, shipPx, netPx, netX, sensorX, labelX, floor };
}

function grid({ width, height, rem, scale, x, y, floor }) {
  const { size, symbol } = unitOf("net_depth_m");
  const steps = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];
  const stepOver = (px) => steps.find((step) => step * size * scale >= px) ?? 10_000;
  const marks = [
    svg("line.surface", { x1: AXIS * rem, x2: width - LABELS * rem, y1: y(0), y2: y(0) }),
  ];
  const [down, across] = [stepOver((2.2 * rem) / stretch), stepOver(4.5 * rem)];
  for (let n = down; y(n * size) < floor - 0.3 * rem; n += down) {
    const at = y(n * size);
    marks.push(
      svg("line.grid", { x1: AXIS * rem, x2: width - LABELS * rem, y1: at, y2: at }),
      svg("text.depth", { x: (AXIS - 0.4) * rem, y: at }, n),
    );
  }
  for (let n = 0; x(n * size) < width - (LABELS + 0.5) * rem; n += across) {
    const at = x(n * size);
    marks.push(
      svg("line.grid", { x1: at, x2: at, y1: y(0), y2: floor }),
      svg("text.astern", { x: at, y: height - 0.7 * rem }, n),
    );
  }
  return [
    marks,
    svg("text.depth", { x: width - 0.6 * rem, y: height - 0.7 * rem }, `${symbol} astern`),
    stretch > 1 &&
      svg(
        "text.depth.stretch",
        { x: width - LABELS * rem, y: y(0) - 0.7 * rem },
        `depth ×${stretch}`,
      ),
  ];
}

/** Straight between the two soundings. With only one, a patch: the rest is not known. */
function seabed({ bedAtShip, bedAtNet, bedIsAssumed }, { width, height, x, y, netX, shipPx }) {
  const points = [
    ...(bedAtShip === null
      ? []
      : [
          [0, y(bedAtShip)],
          [x(0), y(bedAtShip)],
        ]),
    ...(bedAtNet === null
      ? []
      : [
          [netX, y(bedAtNet)],
          [width, y(bedAtNet)],
        ]),
  ];
  if (!points.length) return null;
  if (bedAtShip === null) points.unshift([netX - shipPx, y(bedAtNet)]);
  const bottom = Math.max(height, ...points.map(([, depth]) => depth));
  const outline = [[points[0][0], bottom], ...points, [points.at(-1)[0], bottom]].join(" ");
  return [
    svg("polygon.earth", { points: outline }),
    svg("polygon.ground", { points: outline }),
    svg(bedIsAssumed ? "polyline.seabed.assumed" : "polyline.seabed", { points: points.join(" ") }),
  ];
}

function gear(scene, { rem, x, y, netX, netPx, sensorX, labelX, floor }) {
  const { depth, band, sensor, suspectSensor, target } = scene;
  const marks = [];
  if (target !== null) {
    marks.push(svg("line.target", { x1: AXIS * rem, x2: labelX, y1: y(target), y2: y(target) }));
  }
  if (depth !== null && band > 0) {
    const [top, bottom] = [y(Math.max(depth - band, 0)), y(deepest(scene))];
    const [left, right] = [netX - 0.8 * rem, netX + netPx + 0.3 * rem];
    marks.push(
      svg("rect.band", { x: left, y: top, width: right - left, height: bottom - top }),
      svg("path.band-edge", { d: `M${left} ${top}H${right}M${left} ${bottom}H${right}` }),
    );
  }
  if (depth !== null) {
    marks.push(
      svg(scene.angle === null ? "path.warp.assumed" : "path.warp", { d: warp(scene, x, y) }),
      netSymbol(scene, netX, y, netPx),
      svg("circle.door", { cx: netX, cy: y(depth), r: 0.28 * rem }),
    );
  }
  if (sensor !== null) {
    const transform = place(sensorX, y(sensor), 0.55 * rem);
    marks.push(svg("path.sensor", { d: "M0-1L1 0 0 1-1 0z", transform }));
  }
  if (suspectSensor !== null && y(suspectSensor) <= floor) {
    const transform = place(sensorX, y(suspectSensor), 0.45 * rem);
    marks.push(svg("path.suspect-sensor", { d: "M-1-1L1 1M1-1L-1 1", transform }));
  }
  return marks;
}

/** A parabola that leaves the block at the warp's angle, ends at the net and never dips below it. */
function warp({ depth, layback, angle, block }, x, y) {
  const drop = depth + block;
  const slope = angle === null ? drop / (layback || 1) : Math.tan((angle * Math.PI) / 180);
  const reach = slope > 0 ? Math.min(layback / 2, drop / slope) : layback / 2;
  return `M${x(0)} ${y(-block)}Q${x(reach)} ${y(reach * slope - block)} ${x(layback)} ${y(depth)}`;
}

/**
 * From headrope to footrope, though never too low to see, and resting on the seabed.
 * Scaled point by point, since a transform would stretch its mesh too.
 */
function netSymbol({ depth, headrope, footrope, grounded, bedAtNet }, x, y, length) {
  const measured = headrope !== null && footrope !== null;
  const height = Math.max(
    measured ? y(footrope) - y(headrope) : 0,
    (measured ? 0.2 : 0.3) * length,
  );
  const middle = y(measured ? (headrope + footrope) / 2 : depth);
  const bed = y(bedAtNet ?? (grounded ? depth : Infinity));
  const centre = grounded ? bed - height / 2 : Math.min(middle, bed - height / 2);
  // On the ground the cod end lies low, and the footrope runs along the seabed.
  const lie = (along, down) => (grounded && along > 0.3 ? Math.min(down + 0.3, 0.5) : down);
  const point = (_, along, down) => `${x + along * length},${centre + lie(along, +down) * height}`;
  const bridles = `M${point("", 0.24, -0.5)}L${x},${y(depth)}L${point("", 0.24, 0.5)}`;
  return [
    svg("path.bridles", { d: bridles }),
    svg("path.net", { d: NET.replace(/([\d.]+),([-\d.]+)/g, point) }),
  ];
}

/** A column of labels in order of depth, pushed apart where they would touch. */
function labels(scene, { rem, y, netX, netPx, sensorX, labelX, floor }) {
  const bed = scene.bedAtNet ?? scene.bedAtShip;
  const rows = [
    ["estimate", "Estimate", scene.grounded && bed !== null ? null : scene.depth, netX + netPx],
    ["sensor", "Sensor", scene.sensor, sensorX],
    ["suspect", "Sensor?", scene.suspectSensor, sensorX],
    ["target", "Target", scene.target, labelX],
    ["seabed", "Seabed", bed, scene.bedAtNet === null ? AXIS * rem : labelX],
  ]
    .filter(([, , depth]) => depth !== null)
    .sort((a, b) => Math.trunc((y(a[2]) - y(b[2])) / rem)); // near ones do not keep swapping
  const pitch = Math.min(LABEL_HEIGHT * rem, floor / rows.length);
  const ys = rows.map(([, , depth]) => y(depth));
  ys.forEach((_, i) => (ys[i] = Math.max(ys[i], i ? ys[i - 1] + pitch : pitch / 2)));
  for (let i = ys.length - 1; i >= 0; i--)
    ys[i] = Math.min(ys[i], (ys[i + 1] ?? floor + pitch / 2) - pitch);
  const x = labelX + 0.9 * rem;
  return rows.map(([kind, label, depth, fromX], i) => {
    const inView = y(depth) <= floor;
    const leader = `M${fromX} ${y(depth)}H${labelX}L${labelX + 0.7 * rem} ${ys[i]}`;
    return svg(
      `g.label.${kind}`,
      inView && svg("path", { d: leader }),
      svg("text", { x, y: ys[i] - 0.52 * rem }, label, !inView && " ↓"),
      svg("text.value", { x, y: ys[i] + 0.48 * rem }, amount("net_depth_m", depth)),
    );
  });
}

const place = (x, y, scale) => `translate(${x} ${y}) scale(${scale})`;
