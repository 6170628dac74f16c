// The pieces that cards are made of.

import { button, find, html, show, svg } from "../dom.js";
import { BAND_SD, absence, doubtOf, isFitted, isKnown, valueOf, whyOf } from "../readings.js";
import { trendOf } from "../trend.js";
import { amount, digits, sentence, unitOf } from "../units.js";

// Steady is an arrow, since a dash beside a figure would read as a minus.
const LEVEL = { steady: "M0 5h6V2l6 4-6 4V7H0z", unsteady: "M6 0l4.5 5h-9zM6 12l4.5-5h-9z" };
const CROSS = "M2 .5l4 4 4-4L11.5 2l-4 4 4 4-1.5 1.5-4-4-4 4L.5 10l4-4-4-4z";
const SHAPES = {
  alarm: "M6 .5l6 11H0zM5.3 4.2v3.9h1.4V4.2zm0 4.8v1.4h1.4V9z",
  warning: "M6 .3a5.7 5.7 0 1 0 .01 0zM5.3 2.6v4.3h1.4V2.6zm0 5.4v1.4h1.4V8z",
};
// The ids are the manual's names, and most read well enough as they are.
const ALARM_NAMES = {
  snag: "Coming fast",
  old_snag: "Old snag ahead",
  seabed: "Net near the seabed",
  bottom_contact: "Gear off the bottom",
  overload: "Warp overload",
  barred_rpm: "Barred engine speed",
  list: "Lasting list",
  imbalance: "Uneven warps",
};

/** Draw a card, if this boat has anything for it. The layout gives room only to those that do. */
export function fill(id, fitted, content) {
  const card = find(`#${id}`);
  card.dataset.fitted = Boolean(fitted);
  show(card, fitted ? content() : []);
}

/** The text of a value, struck through if any of the quantities behind it is suspect. */
export function marked(snapshot, names, text) {
  const doubt = names.map((name) => doubtOf(snapshot, name)).find(Boolean);
  return doubt ? html("s.suspect", explaining(doubt), text) : text;
}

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
    html("b", marked(snapshot, [name], text)),
    html("span.unit", unitOf(name).symbol),
  );
}

export function band(snapshot, name, sdName) {
  if (!isKnown(snapshot, sdName) || !isKnown(snapshot, name)) return null;
  const half = BAND_SD * valueOf(snapshot, sdName);
  return html(
    "div.fact.band",
    html("span", "90 % band"),
    html("b", { "data-band": name }, `±${amount(name, half, half < 2 ? 1 : 0)}`),
  );
}

export function trend({ snapshot, history }, name, [up, down] = ["", ""]) {
  if (doubtOf(snapshot, name)) return html("div.trend.suspect", icon(CROSS), "suspect");
  const known = valueOf(snapshot, name) !== null;
  const rate = known ? trendOf(history, name, Date.parse(snapshot.time) / 1000) : null;
  if (rate === null) return html("div.trend");
  if (rate in LEVEL) return html(`div.trend.${rate}`, icon(LEVEL[rate]), rate);
  const { size, symbol } = unitOf(name);
  const perMinute = Math.abs(rate) / size;
  // Depth grows downwards, and its arrow shows where the net is going.
  const upwards = rate > 0 !== name.startsWith("net_depth");
  return html(
    "div.trend",
    icon(upwards ? "M6 1.5l5.5 9H.5z" : "M6 10.5l5.5-9H.5z"),
    html("span.verb", rate > 0 ? up : down),
    `${perMinute.toFixed(perMinute < 10 ? 1 : 0)}\u00a0${symbol}/min`,
  );
}

/**
 * Why values are suspect or lost, or what they fall back on, each reason once.
 * The card's `lesser` values are spoken of only when they are suspect.
 */
export function note(snapshot, names, { lead = "", lesser = [] } = {}) {
  const doubts = [...names, ...lesser].map((name) => doubtOf(snapshot, name)).filter(Boolean);
  const reasons = new Set([...doubts, lead, ...names.map((name) => whyOf(snapshot, name))]);
  const text = [...reasons].filter(Boolean).join("; ").replaceAll("?; ", "? ");
  // Not the word "suspect", which under a sound estimate would seem to be about that.
  if (doubts.length) return html("p.note.suspect", explaining(text), icon(CROSS), text);
  const isLost = (name) =>
    valueOf(snapshot, name) === null && absence(snapshot, name).state === "lost";
  return html(names.some(isLost) ? "p.note.lost" : "p.note", explaining(text), text);
}

/** What an estimate now rests on. The line keeps its room when empty, so that nothing jumps. */
export function witnesses(snapshot, name) {
  if (/^from the [a-z ]+ alone/.test(whyOf(snapshot, name))) return null; // the note says it
  const words = valueOf(snapshot, name) === null ? [] : (snapshot.rests_on[name] ?? []);
  const text = words.length > 0 && `From ${words.join(", ")}`;
  return html("p.witnesses", explaining(text), text);
}

/** A small labelled value. Nothing at all if the ship has no such quantity. */
export function fact(snapshot, label, name, format = (value) => amount(name, value)) {
  if (!isFitted(snapshot, name)) return null;
  const value = valueOf(snapshot, name);
  const { state, word } = value === null ? absence(snapshot, name) : {};
  const why = whyOf(snapshot, name);
  return html(
    state ? `div.fact.${state}` : "div.fact",
    explaining(why),
    html("span", label, doubtOf(snapshot, name) ? "?" : why && !word && "*"),
    html("b", word ?? marked(snapshot, [name], format(value))),
  );
}

/** For what follows from a card's large figure, and need not say "lost" a second time. */
export const factIfKnown = (snapshot, label, name, format) =>
  isKnown(snapshot, name) && fact(snapshot, label, name, format);

// A reason may find too little room or none, so a press shows all of it.
export const explaining = (why) => (why ? { "data-action": "explain", "data-argument": why } : {});

/** A row of buttons, `{value: label}`, of which the present one is down. */
export function choice(action, options, present) {
  const option = ([value, label]) =>
    button(label, action, value, { "aria-pressed": String(value === present) });
  return html("div.choice", Object.entries(options).map(option));
}

export const icon = (path) => svg("svg.icon", { viewBox: "0 0 12 12" }, svg("path", { d: path }));

export const head = (title, ...rest) => html("div.head", html("h2", title), rest);

export const level = (name) => html("b.level", icon(SHAPES[name]), html("span", name));

export const alarmName = (id) => ALARM_NAMES[id] ?? sentence(id.replaceAll("_", " "));
