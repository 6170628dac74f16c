// The pieces that cards are made of.

import { button, html, svg } from "../dom.js";
import { absence, isFitted, valueOf, whyOf } from "../readings.js";
import { trendOf } from "../trend.js";
import { amount, digits, unitOf } from "../units.js";

// Steady is an arrow, since a dash beside a figure would read as a minus.
const LEVEL = { steady: "M0 5h6V2l6 4-6 4V7H0z", unsteady: "M6 0l4.5 5h-9zM6 12l4.5-5h-9z" };

/** A large figure with its unit, or the word for why there is none. */
export function figure(snapshot, name) {
  const value = valueOf(snapshot, name);
  if (value === null) {
    const { state, word } = absence(snapshot, name);
    return html(`div.figure.${state}`, { "data-quantity": name }, html("b", word));
  }
  const text = digits(name, value);
  return html(
    "div.figure",
    { "data-quantity": name, "data-digits": text.replace(".", "").length },
    html("b", text),
    html("span.unit", unitOf(name).symbol),
  );
}

export function trend({ snapshot, history }, name, [up, down] = ["", ""]) {
  const known = valueOf(snapshot, name) !== null;
  const rate = known ? trendOf(history, name, Date.parse(snapshot.time) / 1000) : null;
  if (rate === null) return html("div.trend");
  if (rate in LEVEL) return html(`div.trend.${rate}`, icon(LEVEL[rate]), rate);
  const { size, symbol } = unitOf(name);
  const perMinute = Math.abs(rate) / size;
  // Depth grows downwards, and its arrow shows where the net is going.
  const upwards = rate > 0 !== (name === "net_depth_m");
  return html(
    "div.trend",
    icon(upwards ? "M6 1.5l5.5 9H.5z" : "M6 10.5l5.5-9H.5z"),
    html("span.verb", rate > 0 ? up : down),
    `${perMinute.toFixed(perMinute < 10 ? 1 : 0)}\u00a0${symbol}/min`,
  );
}

/** Why values are lost or what they rest on, each reason once. */
export function note(snapshot, names, lead = "") {
  const reasons = new Set([lead, ...names.map((name) => whyOf(snapshot, name))]);
  const text = [...reasons].filter(Boolean).join("; ");
  const isLost = (name) =>
    valueOf(snapshot, name) === null && absence(snapshot, name).state === "lost";
  return html(names.some(isLost) ? "p.note.lost" : "p.note", explaining(text), text);
}

/** A small labelled value. Nothing at all if the ship has no such quantity. */
export function fact(snapshot, label, name, format = (value) => amount(name, value)) {
  if (!snapshot || !isFitted(snapshot, name)) return null;
  const value = valueOf(snapshot, name);
  const { state, word } = value === null ? absence(snapshot, name) : {};
  const why = whyOf(snapshot, name);
  return html(
    state ? `div.fact.${state}` : "div.fact",
    explaining(why),
    html("span", label, why && !word && "*"),
    html("b", word ?? format(value)),
  );
}

// A reason may find too little room or none, so a press shows all of it.
const explaining = (why) => (why ? { "data-action": "explain", "data-argument": why } : {});

/** A row of buttons, `{value: label}`, of which the present one is down. */
export function choice(action, options, present) {
  const option = ([value, label]) =>
    button(label, action, value, { "aria-pressed": String(value === present) });
  return html("div.choice", Object.entries(options).map(option));
}

export const icon = (path) => svg("svg.icon", { viewBox: "0 0 12 12" }, svg("path", { d: path }));

export const head = (title, ...rest) => html("div.head", html("h2", title), rest);
