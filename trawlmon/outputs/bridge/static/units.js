// SI values in the units that this screen has chosen.

import { installation } from "./link.js";
import { preferences } from "./preferences.js";

const FATHOM_M = 1.8288;

/** `{symbol, size, decimals}`: a value is shown as `value / size`. */
export function unitOf(name) {
  const unit = installation.quantities[name];
  // A metacentric height is in metres on any bridge.
  if (unit.symbol === "m" && name !== "gm_m") {
    const fathoms = preferences.length === "fm";
    return { symbol: preferences.length, size: fathoms ? FATHOM_M : 1, decimals: 0 };
  }
  if (unit.symbol === "m/min" && preferences.length === "fm") {
    return { ...unit, symbol: "fm/min", size: unit.size * FATHOM_M };
  }
  if (name.startsWith("wind_") && unit.symbol === "kn") return { ...unit, decimals: 0 };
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

export const bearing = (degrees) => `${String(Math.round(degrees) % 360).padStart(3, "0")}°`;

export function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  return minutes < 2880
    ? `${Math.floor(minutes / 60)} h ${minutes % 60} min`
    : `${Math.floor(minutes / 1440)} days`;
}
