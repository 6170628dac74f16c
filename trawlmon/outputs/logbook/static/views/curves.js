// Drag against speed for the two sides of a comparison: what was measured, and each curve's band.

import { html, remPx, show, svg } from "../../dom.js";
import { DASHED, axis, colour, key, padded } from "../../plot.js";
import { preferences } from "../../preferences.js";
import { unitOf } from "../../units.js";

const [LEAST_MPS, LEAST_N] = [0.4, 5000];

// They differ in shape too, since the night palette has few colours.
export const SIDES = [
  { letter: "A", colour: "accent", width: 2 },
  { letter: "B", colour: "sensor", width: 2, dash: DASHED, hollow: true },
];

export function sideKey(i) {
  const sample = key(SIDES[i], html("b", SIDES[i].letter));
  const dot = SIDES[i].hollow ? "circle.hollow" : "circle";
  sample.firstChild.append(svg(dot, { cx: "50%", cy: "50%", r: 3.5 }));
  return sample;
}

export class DragCurves {
  #head = html("div.head");
  #area = html("div.area");
  #foot = html("p.idle");
  card = html("div.card.plot.curves", this.#head, this.#area, this.#foot);
  #chart = null;
  #look;

  constructor(signal) {
    signal.addEventListener("abort", () => this.#chart?.destroy());
  }

  draw({ a, b, speed_mps: speed }) {
    const [across, up] = ["speed_water_mps", "drag_n"].map(unitOf);
    const rows = rowsOf([a, b], across.size, up.size);
    const title = html("h2", "Drag against speed", html("small", `${up.symbol}, ${across.symbol}`));
    show(this.#head, title, sideKey(0), sideKey(1));
    this.#area.hidden = !rows.length;
    show(
      this.#foot,
      rows.length
        ? "Dots: the drag of doors and net as measured. Lines: what follows for other speeds, with the 90\u00a0% band."
        : "Neither has steady towing with a known drag.",
    );
    const { clientWidth: width, clientHeight: height } = this.#area;
    const look = JSON.stringify([width, height, preferences]);
    if (!width || look === this.#look) return;
    this.#look = look;
    this.#chart?.destroy();
    const data = rows[0].map((_, i) => rows.map((row) => row[i]));
    this.#chart = new uPlot({ width, height, ...options(speed, across, up) }, data, this.#area);
  }
}

/** uPlot takes one list of speeds. A row is a speed, then each side's dot, curve, low and high. */
function rowsOf(sides, speedSize, dragSize) {
  const row = (at, [speed, ...drags]) => {
    const cells = [speed / speedSize, ...Array(8).fill(null)];
    drags.forEach((drag, i) => (cells[at + i] = drag === null ? null : drag / dragSize));
    return cells;
  };
  const rows = sides.flatMap(({ points, curve }, i) => [
    ...points.map((point) => row(1 + 4 * i, point)),
    ...curve.map((point) => row(2 + 4 * i, point)),
  ]);
  return rows.sort(([one], [other]) => one - other);
}

function options(speed, across, up) {
  const rem = remPx();
  const values = (_, ticks) => ticks.map(String);
  const line = (more) => ({ spanGaps: true, points: { show: false }, width: 0, ...more });
  const series = SIDES.flatMap(({ colour: name, width, dash, hollow }) => {
    const stroke = colour(name);
    const points = {
      show: true,
      size: 0.5 * rem,
      width: 1.5,
      fill: hollow ? colour("card") : stroke,
    };
    return [
      { stroke, paths: () => null, points },
      line({ stroke, width, dash: dash?.map((length) => length * devicePixelRatio) }),
      line(),
      line(),
    ];
  });
  const markSpeed = (chart) => {
    const { ctx, bbox } = chart;
    const x = Math.round(chart.valToPos(speed / across.size, "x", true));
    ctx.fillStyle = colour("muted");
    ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
    ctx.textAlign = "center";
    ctx.textBaseline = "bottom";
    ctx.fillText("compared here", x, bbox.top - 2);
  };
  return {
    padding: [1.4 * rem, rem, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    hooks: { drawAxes: speed === null ? [] : [markSpeed] },
    scales: {
      x: { time: false, range: (_, low, high) => padded(low, high, LEAST_MPS / across.size) },
      y: { range: (_, low, high) => padded(low, high, LEAST_N / up.size) },
    },
    axes: [
      { ...axis(), size: 1.6 * rem, space: 4 * rem, values },
      { ...axis(), size: 2.7 * rem, space: 2.5 * rem, values },
    ],
    series: [{}, ...series],
    bands: SIDES.map(({ colour: name }, i) => ({
      series: [4 + 4 * i, 3 + 4 * i],
      fill: `${colour(name)}30`,
    })),
  };
}
