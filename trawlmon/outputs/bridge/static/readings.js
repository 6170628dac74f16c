// What a snapshot says of one quantity, and the words for when it has no value.

import { installation } from "./link.js";

/** Standard deviations either side that hold 90 % of errors. */
export const BAND_SD = 1.645;

const OF_THE_GEAR = ["drag", "net", "net sensors"];
const ALSO_OF_THE_GEAR = ["warp_angle_deg", "share_gear_pct"];
const ADVISORY = ["advice", "stability"];

/** With no snapshot nothing is known, so every quantity counts as fitted and has no value. */
export const isFitted = (snapshot, name) => !snapshot || name in snapshot.values;
export const valueOf = (snapshot, name) => snapshot?.values[name] ?? null;
export const whyOf = (snapshot, name) => snapshot?.why[name] ?? "";
/** Why the instrument behind a value is not believed. Empty if it is, or if the value is lost. */
export const doubtOf = (snapshot, name) =>
  valueOf(snapshot, name) === null ? "" : (snapshot.suspects[name] ?? "");
export const believed = (snapshot, name) =>
  doubtOf(snapshot, name) ? null : valueOf(snapshot, name);
export const isAboard = (snapshot) => ["stopped", "steaming"].includes(snapshot?.phase);

/** The first of `names` that this ship has, or else the first. */
export function firstFitted(snapshot, ...names) {
  return names.find((name) => isFitted(snapshot, name)) ?? names[0];
}

/** Why there is no figure: `{state, word}`. A net on deck has no depth, but nothing is lost. */
export function absence(snapshot, name) {
  if (!isFitted(snapshot, name)) {
    return { state: "unfitted", word: name === "warp_length_m" ? "not set" : "not fitted" };
  }
  const { group } = installation.quantities[name];
  const ofTheGear = OF_THE_GEAR.includes(group) || ALSO_OF_THE_GEAR.includes(name);
  const idle = ADVISORY.includes(group) || (ofTheGear && isAboard(snapshot));
  return !snapshot || idle ? { state: "idle", word: "—" } : { state: "lost", word: "lost" };
}

export function gearOf(snapshot) {
  return installation.gears.find((gear) => gear.name === snapshot?.gear);
}
