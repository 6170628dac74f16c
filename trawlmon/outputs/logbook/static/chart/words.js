// How marks and tows are named and drawn, on the map and beside it alike.

import { html, svg } from "../../dom.js";

export const KINDS = { snag: "Snag", hazard: "Hazard", mark: "Mark" };

const SHAPES = {
  snag: ["M10 1a9 9 0 1 0 0 18a9 9 0 0 0 0-18z", "M6.5 6.5l7 7m0-7l-7 7"],
  hazard: ["M10 1l9.5 16.5h-19z", "M10 7v5m0 2.5v.1"],
  mark: ["M10 2.5l7.5 7.5l-7.5 7.5l-7.5-7.5z", "M10 10v.1"],
};

export const symbol = (kind) =>
  svg(
    `svg.symbol.${kind}`,
    { viewBox: "0 0 20 20", "aria-hidden": "true" },
    SHAPES[kind].map((d) => svg("path", { d })),
  );

export const nameOf = (mark) => mark.name || KINDS[mark.kind];

const DAY = { timeZone: "UTC", day: "numeric", month: "short", year: "numeric" };
export const day = (utcS) => new Date(1000 * utcS).toLocaleDateString("en-GB", DAY);
export const moment = (utcS) =>
  `${day(utcS)} ${new Date(1000 * utcS).toISOString().slice(11, 16)} UTC`;

export const towLink = (id, text) => html("a", { href: `#tow/${id}` }, text);

export const grouped = (n) => n.toLocaleString("en-GB");
export const counted = (n, noun) => `${grouped(n)} ${noun}${n === 1 ? "" : "s"}`;

export const legend = () =>
  html("div.chart-key", html("span.ship", "Ship"), html("span.net", "Net"));
