// A tow's figures as people read them, each with what must be said about it.

import { html } from "../dom.js";
import { explaining } from "../panels/parts.js";
import { amount, clock, digits, duration, inUnits, sentence, unitOf } from "../units.js";

// A sensor's first reading comes a moment after the first snapshot: that is no gap worth a mark.
const WHOLE = 0.99;
const TOTALS = ["distance_m", "swept_area_m2", "fuel_m3", "cost"];
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** Thousands are parted by a space, which no one takes for a decimal mark. */
export function fixed(value, decimals) {
  const [whole, part] = Math.abs(value).toFixed(decimals).split(".");
  const sign = value < 0 && Number(value.toFixed(decimals)) ? "−" : "";
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, "\u00a0") + (part ? `.${part}` : "");
}

/** Decimals enough for `figures` significant ones, and no more than three. */
export function plain(value, figures = 3) {
  if (value > 0 && value < 0.001) return "<0.001";
  const whole = value ? Math.floor(Math.log10(Math.abs(value))) + 1 : figures;
  return fixed(value, Math.min(Math.max(figures - whole, 0), 3));
}

/** Whole, unless it is so little that the cents matter. */
export const money = (value) => fixed(value, value < 10 ? 2 : 0);

export const weight = (mass) => [fixed(mass, Number.isInteger(mass) || mass >= 100 ? 0 : 1), "kg"];

/** A tonne of drag has a decimal more here than on the bridge, since gears differ by little. */
export const force = (value) => [digits("drag_n", value, 1), unitOf("drag_n").symbol];

const as = (name) => (value) => [digits(name, value), unitOf(name).symbol];
const time = (seconds) => [duration(seconds), ""];

/** By a record's key: the label, and how a value becomes `[digits, unit]`. */
export const FIGURES = {
  towing_s: ["Time fishing", time],
  bottom_time_s: ["On the bottom", time],
  distance_m: ["Distance", (metres) => [(metres / 1852).toFixed(metres < 1852 ? 2 : 1), "NM"]],
  swept_area_m2: ["Swept area", (area) => [plain(area / 1e6), "km²"]],
  net_depth_m: ["Net depth", as("net_depth_m")],
  speed_mps: ["Speed", as("speed_water_mps")],
  drag_n: ["Drag as towed", force],
  drag_standard_n: ["Standard drag", force],
  fuel_m3: ["Fuel", (volume) => [plain(1000 * volume, 2), "L"]],
  cost: ["Cost", (cost, { currency }) => [money(cost), currency]],
  catch_kg: ["Catch", weight],
  fuel_per_catch_m3_kg: ["Fuel per kg", (volume) => [plain(1000 * volume, 2), "L/kg"]],
};

/** Rounded down, so that only the whole reads 100 %. */
export const share = (part) =>
  part > 0 && part < 0.01 ? "<1\u00a0%" : `${Math.floor(100 * part + 1e-9)}\u00a0%`;

/** One figure of a tow or a trip. `text` is null if it is not known, and `remark` says why. */
export function figureOf(record, name) {
  const [label, format] = FIGURES[name];
  const value = record[name] ?? null;
  const why = inUnits(record.why[name] ?? "", name);
  if (value === null) return { label, text: null, remark: sentence(why || "not known") };
  const [text, unit] = format(value, record);
  const covered = record.coverage?.[name] ?? 1;
  const part = covered < WHOLE ? share(covered) : null;
  const low = TOTALS.includes(name) ? ", so it is low" : "";
  const remark = [part && `rests on ${part} of the time${low}`, why].filter(Boolean).join("; ");
  return { label, text, unit, part, remark: sentence(remark) };
}

/** A figure where there is no room for its remark, which a press then shows. */
export function brief(record, name) {
  const { label, text, unit, part, remark } = figureOf(record, name);
  const words =
    text === null
      ? "—"
      : [
          html("b", text),
          unit && html("small", `\u00a0${unit}`),
          remark && (part ? html("span.caveat", ` (${part})`) : html("span.caveat.star", "*")),
        ];
  if (!remark) return html("span.brief", words);
  const why = `${label}: ${remark}`;
  return html("button.brief", { type: "button", title: why, ...explaining(why) }, words);
}

/** Standard drags compare only at one speed, so theirs goes wherever they do. */
export const atSpeed = ({ drag_standard_n: drag, standard_speed_mps: speed }) =>
  drag !== null && speed !== null && `at\u00a0${amount("standard_speed_mps", speed)}`;

export function day(utcS) {
  const date = new Date(utcS * 1000);
  return [date.getUTCDate(), MONTHS[date.getUTCMonth()], date.getUTCFullYear()].join("\u00a0");
}

export const minute = (utcS) => clock(utcS).slice(0, 5);

export const days = (from, to) => (day(from) === day(to) ? day(to) : `${day(from)} – ${day(to)}`);

export const counted = (count, noun) => `${count}\u00a0${noun}${count === 1 ? "" : "s"}`;
