// The tow so far, as plots on one time axis.

import { find, show } from "../dom.js";
import { DASHED, DEPTH, DOTTED, Plot, STANDARD_DRAG } from "../plot.js";
import { CHOICES, preferences } from "../preferences.js";
import { standardFacts } from "./figures.js";
import { choice } from "./parts.js";

const SPANS_S = { hour: 3600, minutes: 600 };

const sides = (stem, unit) => [
  { name: `${stem}_port_${unit}`, label: "Port", colour: "port" },
  { name: `${stem}_centre_${unit}`, label: "Centre", colour: "text", dash: DOTTED },
  { name: `${stem}_stbd_${unit}`, label: "Stbd", colour: "stbd", dash: DASHED },
];

const PLOTS = [
  DEPTH,
  {
    title: "Pull",
    least: 10_000,
    lines: [
      { name: "drag_n", label: "Drag", colour: "accent", width: 2 },
      ...sides("warp_tension", "n"),
      { name: "warp_tension_n", label: "Warp", colour: "text", unless: "warp_tension_port_n" },
    ],
  },
  {
    title: "Warp out",
    least: 50,
    lines: [
      ...sides("warp_length", "m"),
      { name: "warp_length_m", label: "Warp", colour: "text", unless: "warp_length_port_m" },
    ],
  },
  {
    title: "Speed",
    least: 0.5,
    lines: [
      { name: "speed_water_mps", label: "Ship", colour: "accent", width: 2 },
      { name: "speed_ground_mps", label: "Over ground", colour: "text", unless: "speed_water_mps" },
      { name: "wind_true_speed_mps", label: "Wind (right)", colour: "muted", right: true },
      {
        name: "wind_apparent_speed_mps",
        label: "Apparent wind (right)",
        colour: "muted",
        right: true,
        unless: "wind_true_speed_mps",
      },
    ],
  },
  STANDARD_DRAG,
];

export const cards = PLOTS.map((plot) => new Plot(plot));
find("#plots").append(...cards.map(({ card }) => card));
const standard = cards.at(-1);
let tow = 0;

export function drawPlots({ snapshot, history }) {
  tow = snapshot.tow ?? tow;
  show(find("#spans"), choice("span", CHOICES.span, preferences.span));
  for (const { card, lines } of cards) {
    card.hidden = !lines.some(({ name }) => history.seen.has(name));
  }
  standard.card.hidden ||= document.body.dataset.view !== "history"; // no room under the cards
  if (!find("#plots").offsetWidth || !history.times.length) return;
  standard.remark(standardFacts(snapshot));

  const now = history.times.at(-1);
  const [start, end] = (preferences.span === "tow" && history.spanOf(tow)) || [
    Math.max(now - (SPANS_S[preferences.span] ?? 3600), history.times[0]),
    now,
  ];
  // A long tow moves less than a pixel a second, and a small computer has other work to do.
  const tick = Math.floor(end / Math.ceil((end - start + 1) / 1800));
  for (const plot of cards) {
    if (!plot.isStale(`${history.edition} ${tick}`)) continue;
    const rows = [history.indexAt(start), history.indexAt(end + 1)];
    const times = history.times.slice(...rows);
    const span = [times[0], Math.max(times.at(-1), times[0] + 120)];
    plot.draw(times, (name) => history.columns[name].slice(...rows), span);
  }
}
