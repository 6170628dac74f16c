// A tow's plots. They zoom together, and a part in view is fetched again in finer steps.

import { html, press, show } from "../../dom.js";
import { DASHED, DEPTH, DOTTED, Plot, STANDARD_DRAG, colour } from "../../plot.js";
import { clock, duration } from "../../units.js";
import { get } from "../api.js";
import { withQuery } from "../router.js";
import { drawEvents } from "./events.js";
import { watchGestures } from "./gestures.js";

const LEAST_S = 30;
const SETTLE_MS = 200;

// These series are no quantities of their own, and are shown in the unit of one that is.
const SERIES = { speed_water_mps: "speed_mps", warp_tension_n: "warp_tension_peak_n" };
const seriesOf = (trace, name) => trace?.series[SERIES[name] ?? name];

const only = (title, least, name, label) => ({
  title,
  least,
  lines: [{ name, label, colour: "accent", width: 2 }],
});

const PLOTS = [
  DEPTH,
  {
    title: "Pull",
    least: 10_000,
    lines: [
      { name: "drag_n", label: "Drag", colour: "accent", width: 2 },
      { name: "drag_gear_n", label: "Doors and net", colour: "text", dash: DASHED },
      { name: "warp_tension_n", label: "Warp, peak", colour: "sensor", dash: DOTTED },
    ],
  },
  STANDARD_DRAG,
  only("Speed", 0.5, "speed_water_mps", "Ship"),
  only("Warp out", 50, "warp_length_m", "Warp"),
  only("Spread", 10, "door_spread_m", "Doors"),
  only("Fuel", 5e-6, "fuel_rate_m3_s", "Engine"),
];

export class Traces {
  #caption = html("p", { role: "status" });
  #grid = html("div.plots");
  #path;
  #signal;
  #plots;
  #buttons;
  #ends = null; // of the whole tow
  #span = null; // the part in view; null for the whole
  #whole = null;
  #fine = null; // `{span, trace}`
  #events = [];
  #hasSeconds = false;
  #problem = "";
  #edition = 0;
  #timer;

  constructor(path, signal) {
    [this.#path, this.#signal] = [`${path}/trace`, signal];
    const hooks = {
      drawClear: [(chart) => shadePhases(chart, this.#trace)],
      draw: [(chart) => drawEvents(chart, this.#events)],
    };
    this.#plots = PLOTS.map((plot) => new Plot(plot, hooks));
    this.#grid.append(...this.#plots.map(({ card }) => card));
    const move = (label, sign, from, to) =>
      press(sign, () => this.#reframe(from, to), { "aria-label": label, title: label });
    this.#buttons = [
      move("Zoom in", "+", 0.25, 0.75),
      move("Zoom out", "−", -0.5, 1.5),
      move("Earlier", "‹", -0.5, 0.5),
      move("Later", "›", 0.5, 1.5),
      move("Whole tow", "Whole tow", -Infinity, Infinity),
    ];
    const bar = html("div.toolbar", this.#caption, html("div.buttons.last", this.#buttons));
    this.element = html("div.traces", bar, this.#grid);
    const charts = () => this.#plots.map(({ chart }) => chart).filter(Boolean);
    watchGestures(this.#grid, charts, (from, to) => this.#reframe(from, to));
    signal.addEventListener("abort", () => charts().forEach((chart) => chart.destroy()));
  }

  /** Call with each new state of the tow, and when the screen changes. */
  follow({ start_utc_s: start, end_utc_s: end }, events, hasSeconds) {
    if (end !== this.#ends?.[1] || this.#problem) {
      this.#fetch({}, (trace) => (this.#whole = trace));
      this.#refine();
    }
    if (JSON.stringify(events) !== JSON.stringify(this.#events)) this.#edition++;
    [this.#ends, this.#events, this.#hasSeconds] = [[start, end], events, hasSeconds];
    this.#draw();
  }

  lookAt(from, to) {
    const margin = Math.max(0.2 * (to - from), 90);
    this.#zoom(from - margin, to + margin);
    this.element.scrollIntoView({ block: "start" });
  }

  get #inView() {
    return this.#span ?? this.#ends;
  }

  get #trace() {
    return this.#span && this.#fine?.span === this.#span ? this.#fine.trace : this.#whole;
  }

  /** Zoom to between two shares of what is in view. */
  #reframe(from, to) {
    const [start, end] = this.#inView;
    this.#zoom(...[from, to].map((part) => start + part * Math.max(end - start, 1)));
  }

  #zoom(from, to) {
    const [start, end] = this.#ends;
    const length = Math.max(Math.round(to - from), LEAST_S);
    const first = Math.min(Math.max(Math.round((from + to - length) / 2), start), end - length);
    this.#span = length < end - start ? [first, first + length] : null;
    this.#edition++;
    this.#draw();
    this.#refine();
  }

  #refine() {
    const span = this.#span;
    clearTimeout(this.#timer);
    if (!span || span === this.#fine?.span || !this.#hasSeconds || this.#whole?.step_s <= 1) return;
    const keep = (trace) => span === this.#span && (this.#fine = { span, trace });
    this.#timer = setTimeout(() => this.#fetch({ from: span[0], to: span[1] }, keep), SETTLE_MS);
  }

  async #fetch(query, keep) {
    this.#problem = "";
    try {
      keep(await get(withQuery(this.#path, query)));
    } catch (error) {
      this.#problem = error.message;
    }
    this.#edition++;
    if (!this.#signal.aborted) this.#draw();
  }

  #draw() {
    const { utc_s: times = [], step_s: stepS } = this.#trace ?? {};
    const [from, to] = this.#inView;
    for (const { card, lines } of this.#plots) {
      card.hidden = !lines.some(({ name }) => seriesOf(this.#whole, name));
    }
    const shown = this.#plots.filter(({ card }) => !card.hidden);
    const [zoomIn, zoomOut, earlier, later, whole] = this.#buttons;
    zoomIn.disabled = !shown.length || to - from <= LEAST_S;
    zoomOut.disabled = whole.disabled = !this.#span;
    earlier.disabled = from <= this.#ends[0];
    later.disabled = to >= this.#ends[1];
    show(this.#caption, this.#words(shown.length, stepS));

    // One row beyond each edge takes the lines up to it.
    const rows = [
      Math.max(
        times.findLastIndex((time) => time < from),
        0,
      ),
      times.findLastIndex((time) => time <= to) + 2,
    ];
    const column = (name) => seriesOf(this.#trace, name)?.slice(...rows) ?? [];
    for (const plot of shown.filter((each) => each.isStale(this.#edition))) {
      plot.draw(times.slice(...rows), column, [from, Math.max(to, from + LEAST_S)]);
    }
  }

  #words(plots, stepS) {
    if (this.#problem) return html("span.lost", `The plots could not be read: ${this.#problem}`);
    if (!plots) return this.#whole ? "Nothing was measured that could be plotted." : "Reading…";
    const steps = stepS > 1 ? `steps of ${duration(stepS)}` : "every second";
    if (!this.#span) return `Drag to zoom. Shaded: not towing. UTC, ${steps}.`;
    const limit = !this.#hasSeconds && stepS > 1 ? ": the journal holds none finer" : "";
    return `${this.#span.map(clock).join(" – ")} UTC, ${steps}${limit}.`;
  }
}

function shadePhases(chart, { utc_s: times, phase, step_s: stepS }) {
  const { ctx, bbox, scales } = chart;
  const at = (utcS) =>
    Math.round(chart.valToPos(Math.min(Math.max(utcS, scales.x.min), scales.x.max), "x", true));
  ctx.save();
  ctx.fillStyle = colour("raised");
  ctx.globalAlpha = 0.6;
  times.forEach((time, i) => {
    const [left, right] = [at(time), at(times[i + 1] ?? time + stepS)];
    if (phase[i] && phase[i] !== "towing") ctx.fillRect(left, bbox.top, right - left, bbox.height);
  });
  ctx.restore();
}
