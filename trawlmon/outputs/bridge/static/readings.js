// What a snapshot says of one quantity, and the words for when it has no value.

import { installation } from "./server.js";

/** Standard deviations either side that hold 90 % of errors. */
export const BAND_SD = 1.645;
/** The chances, in per cent, at which the monitor takes the gear to be off the bottom, and on it. */
const [OFF_PCT, ON_PCT] = [30, 80];

const OF_THE_GEAR = ["drag", "net", "ground", "net sensors"];
const ALSO_OF_THE_GEAR = ["warp_angle_deg", "share_gear_pct"];
// It waits for steady towing, which is no fault.
const PATIENT = ["drag_standard_n"];
const ADVISORY = ["advice", "stability"];

export const isFitted = (snapshot, name) => name in snapshot.values && !snapshot.unfitted.has(name);
export const valueOf = (snapshot, name) => snapshot.values[name] ?? null;
export const isKnown = (snapshot, name) => valueOf(snapshot, name) !== null;
export const whyOf = (snapshot, name) => snapshot.why[name] ?? "";
/** Why the instrument behind a value is not believed. Empty if it is, or if the value is lost. */
export const doubtOf = (snapshot, name) =>
  isKnown(snapshot, name) ? (snapshot.suspects[name] ?? "") : "";
export const believed = (snapshot, name) =>
  doubtOf(snapshot, name) ? null : valueOf(snapshot, name);
export const isAboard = (snapshot) => ["stopped", "steaming"].includes(snapshot.phase);
export const gearOf = (snapshot) => installation.gears.find(({ name }) => name === snapshot.gear);

/**
 * Which quantity gets a card's large figure: `name` while it is known, then a stand-in that is
 * believed, then the first that is fitted. Undefined if none is.
 */
export function leading(snapshot, name, ...standIns) {
  if (isKnown(snapshot, name)) return name;
  return (
    standIns.find((each) => believed(snapshot, each) !== null) ??
    [name, ...standIns].find((each) => isFitted(snapshot, each))
  );
}

/** Why there is no figure: `{state, word}`. A net on deck has no depth, but nothing is lost. */
export function absence(snapshot, name) {
  if (!isFitted(snapshot, name)) {
    return { state: "unfitted", word: name === "warp_length_m" ? "not set" : "not fitted" };
  }
  const { group } = installation.quantities[name];
  const ofTheGear = OF_THE_GEAR.includes(group) || ALSO_OF_THE_GEAR.includes(name);
  const waits = ADVISORY.includes(group) || PATIENT.includes(name);
  const idle = snapshot.blank || waits || (ofTheGear && isAboard(snapshot));
  return idle ? { state: "idle", word: "—" } : { state: "lost", word: "lost" };
}

/** "on", "off" or "unsure": by the estimate, or else by a contact sensor. Null if neither tells. */
export function contactOf(snapshot) {
  const sensor = believed(snapshot, "bottom_contact_sensor");
  const chance = valueOf(snapshot, "bottom_contact_pct") ?? (sensor === null ? null : 100 * sensor);
  if (chance === null || gearOf(snapshot)?.type !== "bottom") return null;
  return chance >= ON_PCT ? "on" : chance <= OFF_PCT ? "off" : "unsure";
}

export const isFast = (snapshot) => snapshot.alarms.some(({ id, over }) => id === "snag" && !over);
