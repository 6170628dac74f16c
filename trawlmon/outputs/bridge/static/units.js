// SI values in the units that this screen has chosen.

import { preferences } from "./preferences.js";
import { installation } from "./server.js";

const FATHOM_M = 1.8288;
const TONNE_KN = 9.80665;

// A metacentric height is in metres on any bridge, as are the other levers of stability.
const OF_STABILITY = /^(gm_|stability)|\b(GM|GZ|KG)\b/;
const MEASURE = /(?:\d+(?:\.\d+)? (?:to|±) )?\d+(?:\.\d+)? ([mt])(?![\w/·²³])/g;

/** `{symbol, size, decimals}`: a value is shown as `value / size`. */
export function unitOf(name) {
  const unit = installation.quantities[name];
  if (unit.symbol === "m" && !OF_STABILITY.test(name)) {
    const fathoms = preferences.length === "fm";
    const decimals = name === "net_opening_m" ? 1 : 0;
    return { symbol: preferences.length, size: fathoms ? FATHOM_M : 1, decimals };
  }
  if (unit.symbol === "m/min" && preferences.length === "fm") {
    return { ...unit, symbol: "fm/min", size: unit.size * FATHOM_M };
  }
  if (name.startsWith("wind_") && unit.symbol === "kn") return { ...unit, decimals: 0 };
  if (unit.symbol === "/h") return { ...unit, symbol: `${installation.currency}/h` };
  if (unit.symbol === "t") {
    const tonnes = { ...unit, decimals: 1 };
    return preferences.force === "t" ? tonnes : { symbol: "kN", size: 1000, decimals: 0 };
  }
  return unit;
}

/** The bare figure. `finer` adds decimals, for a small difference. */
export function digits(name, value, finer = 0) {
  const { size, decimals } = unitOf(name);
  const text = (value / size).toFixed(decimals + finer);
  return Number(text) === 0 ? text.replace("-", "") : text.replace("-", "−");
}

export function rounded(name, value) {
  const { size, decimals } = unitOf(name);
  return Number((value / size).toFixed(decimals)) * size;
}

export function amount(name, value, finer = 0) {
  const { symbol } = unitOf(name);
  return digits(name, value, finer) + (symbol === "°" || !symbol ? symbol : `\u00a0${symbol}`);
}

/**
 * The daemon's words about a quantity or an alarm, with their metres and tonnes converted. What is
 * in quotes is someone's own name for a thing, and stays as it is.
 */
export const inUnits = (text, subject) =>
  text
    .split(/(“.*?”|".*?")/)
    .map((part, i) => (i % 2 ? part : converted(part, subject)))
    .join("");

function converted(text, subject) {
  const inClause = (clause) =>
    clause.replace(MEASURE, (measure, unit) => {
      const [symbol, times] =
        unit === "m" ? [preferences.length, 1 / FATHOM_M] : [preferences.force, TONNE_KN];
      const isLever = unit === "m" && [subject, clause].some((words) => OF_STABILITY.test(words));
      if (symbol === unit || isLever) return measure;
      const convert = (number) => (number * times).toFixed(number * times < 10 ? 1 : 0);
      return measure.slice(0, -1).replace(/[\d.]+/g, convert) + symbol;
    });
  return text
    .split(/(?<=[.;] )/)
    .map(inClause)
    .join("");
}

/** Degrees and minutes, as a plotter takes them. Null unless both halves are known. */
export function position(latitude, longitude) {
  const half = (degrees, width, [plus, minus]) => {
    const hundredths = Math.round(Math.abs(degrees) * 6000);
    const whole = String(Math.floor(hundredths / 6000)).padStart(width, "0");
    const minutes = ((hundredths % 6000) / 100).toFixed(2).padStart(5, "0");
    return `${whole}°${minutes}′${degrees < 0 ? minus : plus}`;
  };
  if (latitude === null || longitude === null) return null;
  return `${half(latitude, 2, "NS")} ${half(longitude, 3, "EW")}`;
}

export const bearing = (degrees) => `${String(Math.round(degrees) % 360).padStart(3, "0")}°`;

export function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  return minutes < 2880
    ? `${Math.floor(minutes / 60)} h ${minutes % 60} min`
    : `${Math.floor(minutes / 1440)} days`;
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const clock = (utcS) => new Date(utcS * 1000).toISOString().slice(11, 19);

/** With its sign, as a change is written. */
export const signed = (text) => (/^−|^[^1-9]*$/.test(text) ? text : `+${text}`);
