// A card that plots quantities against time, on either page. A null breaks its line.

import { html, remPx, show, svg } from "./dom.js";
import { preferences } from "./preferences.js";
import { BAND_SD } from "./readings.js";
import { amount, clock, unitOf } from "./units.js";

export const [DASHED, DOTTED] = [
  [7, 5],
  [2, 4],
];
const TICKS_S = [
  10,
  30,
  ...[1, 2, 5, 10, 15, 30, 60, 120, 240, 720, 1440, 14_400, 1e8].map((minutes) => 60 * minutes),
];

// A line with `unless` is left out when the lines that it names say the same.
// A `distant` line stretches the axis only so far, and one on the `right` keeps to the lower half.
// A line that is `alone` is drawn only when there is no other.
// `least` is the smallest range of an axis in SI, so that noise is not blown up to fill it.
export const DEPTH = {
  title: "Depth",
  least: 20,
  downwards: true,
  lines: [
    { name: "net_water_depth_m", label: "Seabed", colour: "seabed", width: 3.5, distant: true },
    { name: "target_depth_m", label: "Target", colour: "target", dash: DASHED },
    { name: "net_depth_sensor_m", label: "Sensor", colour: "sensor", dash: DOTTED },
    { name: "net_depth_m", label: "Net", colour: "accent", sd: "net_depth_sd_m" },
    { name: "water_depth_m", label: "Sounder", colour: "seabed", width: 2.5, alone: true },
  ],
};

export const STANDARD_DRAG = {
  title: "Standard drag",
  least: 10_000,
  lines: [{ name: "drag_standard_n", label: "Gear", colour: "accent", width: 2 }],
};

export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** How an axis looks, in uPlot's terms. */
export const axis = () => ({
  stroke: colour("muted"),
  font: `500 ${Math.round(0.9 * remPx())}px Barlow`,
  grid: { stroke: colour("line"), width: 1 },
  ticks: { show: false },
  gap: 0.3 * remPx(),
});

export function padded(low, high, least) {
  const margin = Math.max(0.1 * (high - low), (least - (high - low)) / 2);
  return [low >= 0 ? Math.max(low - margin, 0) : low - margin, high + margin];
}

/** A line's sample, with words after it. */
export function key({ colour, dash, width = 1.5 }, words) {
  const sample = { x2: "100%", y1: "50%", y2: "50%", "stroke-width": 1.4 * width };
  const line = svg("line", { ...sample, "stroke-dasharray": dash });
  return html(`span.key.${colour}`, svg("svg", line), words);
}

export class Plot {
  chart = null;
  #head = html("div.head");
  #area = html("div.area");
  card = html("div.card.plot", this.#head, this.#area);
  #hooks;
  #drawn = []; // the lines that have something to show
  #remarks = null;
  #span;
  #built; // the look and the lines that the chart was made for
  #seen; // the look and the edition that were last drawn

  /** The first is such as DEPTH, and `hooks` are uPlot's. */
  constructor({ title, least, downwards, lines }, hooks = {}) {
    Object.assign(this, { title, least, downwards, lines });
    this.#hooks = hooks;
  }

  /** Whether it is on show and must be drawn again, when `edition` stands for its data. */
  isStale(edition) {
    const seen = this.#seen;
    this.#seen = this.#look() + edition;
    return this.#area.clientWidth > 0 && seen !== this.#seen;
  }

  /** `column(name)` gives a quantity's values at the `times`, and `span` the ends of the axis. */
  draw(times, column, span) {
    const worthy = this.lines.filter((line) => isWorthDrawing(line, column));
    this.#drawn = worthy.filter(({ alone }) => !alone || worthy.length === 1);
    this.#span = span;
    const built = this.#look() + this.#drawn.map(({ name }) => name);
    if (built !== this.#built) {
      this.chart?.destroy();
      this.chart = new uPlot(this.#options(), [], this.#area);
      this.#built = built;
    }
    this.chart.setData([times, ...seriesData(this.#drawn, column)]);
    this.#drawKey();
  }

  /** Put something between the title and the key. */
  remark(nodes) {
    this.#remarks = nodes;
    this.#drawKey();
  }

  #look() {
    return JSON.stringify([this.#area.clientWidth, this.#area.clientHeight, preferences]);
  }

  #options() {
    const [lines, rem] = [this.#drawn, remPx()];
    const upright = {
      ...axis(),
      size: 2.7 * rem,
      space: 1.8 * rem,
      values: (_, ticks) => ticks.map(String),
    };
    const least = this.least / unitOf(this.lines[0].name).size;
    const hasRight = lines.some(({ right }) => right);
    const upRange = (chart, low, high) => {
      const bed = chart.data[lines.findIndex(({ distant }) => distant) + 1 || -1] ?? [];
      const deepest = bed.reduce(
        (most, depth) => (depth < 1.6 * high ? Math.max(most, depth) : most),
        high,
      );
      const [from, to] = padded(low, deepest, least);
      return [hasRight ? Math.max(2 * from - to, Math.min(from, 0)) : from, to];
    };
    const edge = { width: 0, points: { show: false } };
    const hasBand = lines.some(({ sd }) => sd);
    return {
      width: this.#area.clientWidth,
      height: this.#area.clientHeight,
      padding: [0.6 * rem, hasRight ? 0 : rem, 0, lines.length ? 0 : upright.size],
      legend: { show: false },
      cursor: { y: false, drag: { x: false }, points: { show: false }, sync: { key: "tow" } },
      hooks: { ...this.#hooks, setCursor: [() => this.#drawKey()] },
      scales: {
        x: { time: false, range: () => this.#span },
        y: { dir: this.downwards ? -1 : 1, range: upRange },
        right: { range: (_, low, high) => [0, Math.max(2.2 * high, 10)] },
      },
      axes: [
        {
          ...axis(),
          size: 1.5 * rem,
          space: 4 * rem,
          incrs: TICKS_S,
          values: (_, ticks, __, ___, stepS) =>
            ticks.map((utcS) => clock(utcS).slice(0, stepS < 60 ? 8 : 5)),
        },
        { ...upright, show: lines.length > 0 },
        {
          ...upright,
          show: hasRight,
          scale: "right",
          side: 1,
          size: 2 * rem,
          grid: { show: false },
        },
      ],
      series: [
        {},
        ...lines.map((line) => ({
          scale: line.right ? "right" : "y",
          auto: !line.distant || lines.length === 1,
          stroke: colour(line.colour),
          width: line.width ?? 1.5,
          dash: line.dash?.map((length) => length * devicePixelRatio),
          points: { show: false, filter: loneRows, size: 3, width: 0, fill: colour(line.colour) },
        })),
        ...(hasBand ? [edge, edge] : []),
      ].map((series) => ({ ...series })),
      bands: hasBand
        ? [{ series: [lines.length + 2, lines.length + 1], fill: colour("band") }]
        : [],
    };
  }

  /** The key names each line. Under a pointer, it gives their values at that time. */
  #drawKey() {
    const { cursor, data } = this.chart ?? {};
    const row = cursor?.idx;
    const pointed = row != null && data[0]?.[row] != null;
    const keys = this.#drawn.map((line, i) => {
      const value = pointed ? data[i + 1]?.[row] : null;
      const reading = value == null ? "—" : amount(line.name, value * unitOf(line.name).size);
      return key(line, pointed ? reading : line.label);
    });
    const unit = html("small", unitOf(this.lines[0].name).symbol);
    const title = html("h2", pointed ? clock(data[0][row]) : [this.title, unit]);
    const remarks = [this.#remarks].flat().map((node) => node && node.cloneNode(true));
    const none = this.chart && !keys.length && html("span.key.muted", "Not known in this time");
    show(this.#head, title, remarks, keys, none);
  }
}

function isWorthDrawing({ name, unless }, column) {
  const other = unless ? column(unless) : [];
  return column(name).some((value, i) => value !== null && other[i] == null);
}

/** A value with a gap on both sides makes no line, so it gets a dot. */
function loneRows({ data }, series) {
  const [values, rows] = [data[series], []];
  values.forEach((value, i) => {
    if (value !== null && values[i - 1] == null && values[i + 1] == null) rows.push(i);
  });
  return rows.length ? rows : null;
}

/** Each line's values in the chosen unit, then the two edges of the error band if there is one. */
function seriesData(lines, column) {
  const shown = (name, values) => {
    const { size } = unitOf(name);
    return values.map((value) => (value === null ? null : value / size));
  };
  const edges = lines.flatMap(({ name, sd }) => {
    const [sds, bed] = sd ? [column(sd), column("net_water_depth_m")] : [];
    // The band stops at the surface and at the seabed.
    const edge = (side) =>
      column(name).map((value, i) =>
        value === null || sds[i] == null
          ? null
          : Math.min(
              Math.max(value + side * BAND_SD * sds[i], 0),
              Math.max(bed[i] ?? Infinity, value),
            ),
      );
    return sd ? [shown(name, edge(-1)), shown(name, edge(1))] : [];
  });
  return [...lines.map(({ name }) => shown(name, column(name))), ...edges];
}
