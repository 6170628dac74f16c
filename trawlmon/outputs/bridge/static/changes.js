// Sends the skipper's changes to the daemon.

import { ask, tell } from "./dialogs.js";
import { installation, post } from "./server.js";
import { amount, digits, unitOf } from "./units.js";

const LENGTHS = {
  warp_length_m: ["Warp length", "Used only while no counter gives the length."],
  target_depth_m: ["Target depth", "The depth to give advice for."],
};

/** Make a change that needs no question, and say so if it is refused. */
export async function change(name, text) {
  const refusal = await attempt(name, text);
  if (refusal) tell("Not changed", refusal);
}

export function askLength(name, present) {
  const [title, hint] = LENGTHS[name];
  const { size, symbol } = unitOf(name);
  const [lowM, highM] = installation.ranges_m[name];
  const [low, high] = [Math.ceil(lowM / size), Math.floor(highM / size)];
  const range = `${low} to ${amount(name, high * size)}`;
  ask({
    title,
    hint: `${hint} From ${range}.`,
    field: { inputmode: "none", value: present == null ? "" : digits(name, present) },
    unit: symbol,
    keypad: true,
    verb: "Set",
    others: { Clear: null },
    accept(text) {
      if (text === null) return attempt(name, "");
      // Three digits after a mark may be thousands or decimals, so they are refused.
      const value = /^\d+([.,]\d{0,2})?$/.test(text) ? Number(text.replace(",", ".")) : NaN;
      if (!(value >= low && value <= high)) return `Enter a number from ${range}.`;
      return attempt(name, (value * size).toFixed(2));
    },
  });
}

export function askReset() {
  ask({
    title: "Forget what has been learnt?",
    hint: "Estimates go back to what the config gives. This cannot be undone.",
    verb: "Forget",
    accept: () => attempt("learning", "reset"),
  });
}

/** Resolves to the reason for a refusal, or to "" if there is no more to say. */
const attempt = (name, text) =>
  post(`set/${name}`, text).then(
    () => "",
    (error) => (error.cancelled ? "" : error.message),
  );
