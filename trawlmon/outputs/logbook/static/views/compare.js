// Two tows or two gears side by side. The verdict comes first, then what it rests on.

import { html, show, svg } from "../../dom.js";
import { head } from "../../panels/parts.js";
import { amount, inUnits, sentence, signed, unitOf } from "../../units.js";
import { about, get } from "../api.js";
import {
  FIGURES,
  atSpeed,
  counted,
  day,
  figureOf,
  fixed,
  force,
  minute,
  money,
  plain,
} from "../figures.js";
import { keepUp } from "../loading.js";
import { withQuery } from "../router.js";
import { DragCurves, SIDES, sideKey } from "./curves.js";

const TOWS_OFFERED = 100;
const HOUR_S = 3600;

const litresAnHour = (rate) => [plain(rate / unitOf("fuel_rate_m3_s").size, 2), "L/h"];
const moneyAnHour = (rate, currency) => [money(rate * HOUR_S), `${currency}/h`];

export function showComparison(element, { query, signal }) {
  const [chooser, verdict, gaps, sides] = [
    "div.toolbar.chooser",
    "div.card.outcome",
    "div.gaps",
    "div.card.pair",
  ].map((selector) => html(selector));
  const curves = new DragCurves(signal);
  const columns = html("div.columns", curves.card, sides);
  element.append(chooser, verdict, gaps, columns);
  chooser.addEventListener("change", () => {
    const selects = [...chooser.querySelectorAll("select")];
    location.hash = withQuery("#compare", { [selects[0].name]: selects.map(({ value }) => value) });
  });

  keepUp(element, signal, {
    once: true,
    load: () => load(query),
    draw({ kind, options, chosen, records, comparison, refusal }) {
      show(chooser, choices(kind, options, chosen));
      columns.hidden = !comparison;
      verdict.dataset.verdict = comparison?.verdict ?? "unknown";
      if (!comparison) return show(verdict, html("h2", "Nothing to compare"), html("p", refusal));
      show(verdict, outcome(comparison));
      show(gaps, comparison.difference && differences(comparison));
      show(sides, head("Side by side"), table(comparison, records));
      curves.draw(comparison);
    },
  });
}

/** What the address leaves open is filled with the gears or the tows that were last used. */
async function load(query) {
  const gears = (await get("gears")).gears.filter(({ gear }) => gear);
  const byGear = query.has("gears") || (!query.has("tows") && gears.length > 1);
  const kind = byGear ? "gears" : "tows";
  const { tows } = byGear ? { tows: [] } : await get(`tows?limit=${TOWS_OFFERED}`);
  const options = new Map([
    ...(byGear ? gears : []).map(({ gear, tows }) => [gear, `${gear} (${counted(tows, "tow")})`]),
    ...tows.map(towOption),
  ]);
  const asked = query.getAll(kind).filter(Boolean).slice(0, 2);
  const spare = [...options.keys()].filter((each) => !asked.includes(each));
  // The older comes first, so that the difference reads as what the newer has changed.
  const earlier = byGear ? [] : spare.filter((id) => Number(id) < Number(asked[0]));
  const fill = (earlier.length ? earlier : spare).slice(0, 2 - asked.length);
  const chosen = [...fill.reverse(), ...asked];
  const offer = { kind, options, chosen };
  if (chosen.length < 2) return { ...offer, refusal: `The logbook has fewer than two ${kind}.` };
  try {
    const [comparison, ...details] = await Promise.all([
      get(withQuery("compare", { [kind]: chosen })),
      ...(byGear ? [] : chosen).map((id) => get(`tows/${encodeURIComponent(id)}`)),
    ]);
    const records = details.map(({ tow }) => tow);
    for (const record of records) options.set(...towOption(record));
    return { ...offer, comparison, records };
  } catch (error) {
    if (![400, 404].includes(error.status)) throw error;
    return { ...offer, refusal: sentence(error.message) };
  }
}

const towOption = ({ id, tow, gear, start_utc_s: start }) => [
  String(id),
  `Tow ${tow} · ${gear} · ${day(start)} ${minute(start)}`,
];

function choices(kind, options, chosen) {
  const tab = (name, words) =>
    html("a.button", { href: `#compare?${name}=`, "aria-current": name === kind }, words);
  const select = (value, i) =>
    html(
      "label.field.wide",
      sideKey(i),
      html(
        "select",
        { name: kind },
        !options.has(value) && html("option", { value, selected: "" }, value),
        [...options].map(([each, words]) =>
          html("option", { value: each, selected: each === value }, words),
        ),
      ),
    );
  return [
    html("div.choice", tab("tows", "Two tows"), tab("gears", "Two gears")),
    chosen.length === 2 && chosen.map(select),
  ];
}

function outcome({ verdict, text, notes, a, b }) {
  const winner = { a, b }[verdict];
  const words = { close: "Too close to call", unknown: "Cannot be compared" }[verdict];
  const said = (sentences) => sentence(inUnits(sentences, "drag"));
  return [
    html("h2", winner ? `${sentence(winner.label)} drags less` : words),
    html("p", said(text.replace(/^(Too close to call|They cannot be compared)\. /, ""))),
    notes.length > 0 &&
      html(
        "ul",
        notes.map((note) => html("li", said(note))),
      ),
  ];
}

function differences({ difference, speed_mps: speed, currency }) {
  const at = `at ${amount("standard_speed_mps", speed)}`;
  const noFuel = "Not known: the logbook does not have what this drag costs in fuel.";
  const noCost = difference.fuel_m3_s
    ? "Not known: the config gives no price under [fuel]."
    : noFuel;
  return [
    gap(`Drag ${at}`, "drag_pct", 1, "%", "Not known."),
    gap(`Fuel ${at}`, "fuel_m3_s", unitOf("fuel_rate_m3_s").size, "L/h", noFuel),
    gap(`Cost ${at}`, "cost_per_s", 1 / HOUR_S, `${currency}/h`, noCost),
  ];

  function gap(title, name, size, unit, absent) {
    const card = (...parts) =>
      html("div.card", { "data-gap": name }, head(title, html("span.idle", "B against A")), parts);
    if (!difference[name]) return card(html("p.idle", absent));
    const band = difference[name].map((each) => each / size);
    const decimals = Math.max(...band.map(Math.abs)) < 10 ? 1 : 0;
    const [low, value, high] = band.map((each) => signed(fixed(each, decimals)));
    return card(
      html("div.figure", html("b", value), html("span.unit", unit)),
      bandBar(difference[name]),
      html("p.idle", `90\u00a0% band: ${low} to ${high}\u00a0${unit}`),
    );
  }
}

/** The band on a line whose middle is no difference. One that crosses the middle proves nothing. */
function bandBar([low, value, high]) {
  const reach = 2.2 * Math.max(Math.abs(low), Math.abs(high)) || 1;
  const x = (each) => `${50 + (100 * each) / reach}%`;
  return svg(
    "svg.spread",
    { "aria-hidden": "true" },
    svg("rect.track", { y: "30%", width: "100%", height: "40%" }),
    svg("rect.likely", {
      x: x(low),
      y: "30%",
      width: `${(100 * (high - low)) / reach}%`,
      height: "40%",
    }),
    svg("line", { x1: "50%", x2: "50%", y2: "100%" }),
    svg("circle", { cx: x(value), cy: "50%", r: "0.4rem" }),
  );
}

function table({ a, b, speed_mps: speed, currency }, records) {
  const at = speed === null ? "" : ` at ${amount("standard_speed_mps", speed)}`;
  const row = (label, cells) =>
    html(
      "tr",
      html("th.words", { scope: "row" }, label),
      cells.map((cell) => html("td", cell)),
    );
  const known = (value, format, ...more) =>
    value === null
      ? html("span.idle", "not known")
      : [html("b", format(value).join("\u00a0")), more];
  const cost = ({ cost_per_s: rate }) =>
    about.price_per_litre
      ? known(rate, () => moneyAnHour(rate, currency))
      : html("span.idle", "no price");
  const both = (cell) => [a, b].map(cell);
  const band = ({ drag_band_n: half }) => half !== null && html("small", ` ±${force(half)[0]}`);
  const name = ({ label }, i) =>
    records[i] ? html("a", { href: `#tow/${records[i].id}` }, sentence(label)) : label;
  const ofTow = (figure) => (record) => {
    const { text, unit, remark } = figureOf(record, figure);
    const speed = figure === "drag_standard_n" && atSpeed(record);
    return [
      text === null ? "—" : `${text}\u00a0${unit}`.trim(),
      speed && html("small", ` ${speed}`),
      remark && html("p", remark),
    ];
  };
  const towRows = Object.entries(FIGURES)
    .filter(([figure]) => records.some((record) => record[figure] !== null))
    .map(([figure, [label]]) => row(label, records.map(ofTow(figure))));
  return html(
    "table",
    html(
      "thead",
      html(
        "tr",
        html("td"),
        SIDES.map((_, i) => html("th", { scope: "col" }, sideKey(i), name([a, b][i], i))),
      ),
    ),
    html(
      "tbody",
      row(
        `Drag${at}`,
        both((side) => known(side.drag_n, force, band(side))),
      ),
      row(
        `Fuel${at}`,
        both((side) => known(side.fuel_m3_s, litresAnHour)),
      ),
      row(`Cost${at}`, both(cost)),
      records.length
        ? row(
            "Gear",
            records.map(({ gear }) => gear),
          )
        : row(
            "Tows compared",
            both(({ tows }) => tows),
          ),
      towRows,
    ),
  );
}
