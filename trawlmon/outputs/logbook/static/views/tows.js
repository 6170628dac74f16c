// The list: trips and their tows, newest first, a page at a time.

import { button, find, html, onAction, show } from "../../dom.js";
import { alarmName, explaining } from "../../panels/parts.js";
import { about, get } from "../api.js";
import { download } from "../download.js";
import { FIGURES, atSpeed, brief, counted, day, days, minute } from "../figures.js";
import { keepUp } from "../loading.js";
import { withQuery } from "../router.js";

const COLUMNS = Object.keys(FIGURES).filter((name) => !["bottom_time_s", "drag_n"].includes(name));
// These lead a tow's alarms, whatever else it had.
const GRAVE = ["snag", "overload", "stability", "seabed", "old_snag"];

let picked = []; // at most two tows, kept from page to page
const newer = new Map(); // for each page that was turned to, the page before it

/** Where a tow's page leads back to. */
export let lastList = "#tows";
let lastScroll = 0;

function pick({ id, tow }) {
  const others = picked.filter((each) => each.id !== id);
  picked = others.length < picked.length ? others : [...others.slice(-1), { id, tow }];
}

onAction("pick", (tow) => {
  pick(JSON.parse(tow));
  dispatchEvent(new Event("redraw"));
});
onAction("unpick", () => {
  picked = [];
  dispatchEvent(new Event("redraw"));
});

export function showTows(element, { query, signal }) {
  const [gear, trip, before] = ["gear", "trip", "before"].map((name) => query.get(name));
  const here = withQuery("#tows", { gear, trip, before });
  let scroll = here === lastList ? lastScroll : 0;
  lastList = here;
  signal.addEventListener("abort", () => (lastScroll = find("main").scrollTop));
  const gears = html("select", { name: "gear" });
  const [list, foot, tray] = [html("div.card.list"), html("div.foot"), html("div.tray")];
  const bar = toolbar(gears, gear, trip);
  element.append(bar, list, foot, tray);

  keepUp(element, signal, {
    load: () => Promise.all([get(withQuery("tows", { gear, trip, before })), get("gears")]),
    draw([{ tows, trips, more }, known]) {
      const filtered = here !== "#tows";
      const older = more && withQuery("#tows", { gear, trip, before: tows.at(-1).id });
      if (older) newer.set(older, here);
      bar.hidden = !tows.length && !filtered;
      show(bar.lastChild, download("All as CSV", "tows.csv"));
      show(gears, gearOptions(known.gears, gear));
      show(list, tows.length ? table(tows, trips, gear !== null) : nothing(filtered));
      const first = before && withQuery("#tows", { gear, trip });
      show(foot, tows.length > 0 && [key(), pages(first, newer.get(here), older)]);
      show(tray, picked.length > 0 && picks());
      if (scroll) find("main").scrollTop = scroll;
      scroll = 0;
    },
  });
}

function toolbar(gears, gear, trip) {
  const trips = html("input", { type: "number", min: 0, placeholder: "All", value: trip });
  const go = (changes) => (location.hash = withQuery("#tows", { gear, trip, ...changes }));
  gears.addEventListener("change", () => go({ gear: gears.value || null }));
  trips.addEventListener(
    "change",
    () => trips.reportValidity() && go({ trip: trips.value || null }),
  );
  return html(
    "div.toolbar",
    html("label.field.wide", "Gear", gears),
    html("label.field.narrow", "Trip", trips),
    html("div.last"),
  );
}

function gearOptions(gears, chosen) {
  const listed = gears.filter(({ gear }) => gear);
  if (chosen && !listed.some(({ gear }) => gear === chosen)) listed.push({ gear: chosen, tows: 0 });
  return [
    html("option", { value: "" }, "All"),
    listed.map(({ gear, tows }) =>
      html("option", { value: gear, selected: gear === chosen }, `${gear} (${tows})`),
    ),
  ];
}

function nothing(filtered) {
  if (filtered) {
    return html("div.empty", html("p", "No such tows."), link("#tows", "Show all tows"));
  }
  if (about.read_share < 1) return html("p.empty", "No tows have been found yet.");
  return about.live
    ? html(
        "div.empty",
        html("b", "No tows yet"),
        html("p", "Each appears here once the gear is shot."),
      )
    : html("div.empty", html("b", "No tows"), html("p", "This journal holds none."));
}

function table(tows, trips, ofOneGear) {
  const runs = [];
  for (const tow of tows) {
    if (runs.at(-1)?.[0].trip === tow.trip) runs.at(-1).push(tow);
    else runs.push([tow]);
  }
  const heading = (words, kind = "") => html(`th${kind}`, { scope: "col" }, words);
  return html(
    "table",
    html(
      "thead",
      html(
        "tr",
        ["Compare", "Tow", "Shot, UTC", "Gear"].map((words) => heading(words, ".words")),
        COLUMNS.map((name) => heading(FIGURES[name][0])),
        heading("Alarms", ".words.alarms"),
      ),
    ),
    runs.map((run) => {
      const trip = trips.find((each) => each.trip === run[0].trip);
      return html("tbody", trip && tripRow(trip, ofOneGear), run.map(towRow));
    }),
  );
}

const cell = (record, name, ...after) =>
  html(
    "td.number",
    { "data-figure": name, "data-label": FIGURES[name][0] },
    brief(record, name),
    after,
  );

function tripRow(trip, ofOneGear) {
  const count = counted(trip.tows, "tow") + (ofOneGear ? " of any gear" : "");
  return html(
    "tr.trip",
    html(
      "th.words",
      { colspan: 4, scope: "rowgroup" },
      html("b", `Trip ${trip.trip}`),
      html("span", `${days(trip.start_utc_s, trip.end_utc_s)} · ${count}`),
    ),
    COLUMNS.map((name) => (name in trip ? cell(trip, name) : html("td"))),
    html("td"),
  );
}

function towRow(record) {
  const { id, tow, gear, start_utc_s: start, ended } = record;
  const isPicked = picked.some((each) => each.id === id);
  const box = {
    class: "pick",
    "aria-pressed": String(isPicked),
    "aria-label": `Compare tow ${tow}`,
  };
  const speed = atSpeed(record) && html("small.at", " ", atSpeed(record));
  return html(
    "tr.tow",
    { "data-tow": id },
    html("td.picking", button(isPicked && "✓", "pick", JSON.stringify({ id, tow }), box)),
    html("th.words", { scope: "row" }, html("a", { href: `#tow/${id}` }, `Tow ${tow}`)),
    html("td.when", html("small", day(start)), " ", minute(start), !ended && underWay()),
    html("td.gear", html("span", { title: gear }, gear)),
    COLUMNS.map((name) => cell(record, name, name === "drag_standard_n" && speed)),
    html("td.alarms", alarms(record.alarms)),
  );
}

export const underWay = () => html("b.tag", about.live ? "Under way" : "Not hauled");

function alarms(counts) {
  const rank = (id) => (GRAVE.includes(id) ? GRAVE.indexOf(id) : GRAVE.length);
  const ids = Object.keys(counts).sort((a, b) => rank(a) - rank(b));
  if (!ids.length) return html("span.idle", "No alarms");
  const names = ids.map((id) => alarmName(id) + (counts[id] > 1 ? ` ×${counts[id]}` : ""));
  return html(
    GRAVE.includes(ids[0]) ? "button.brief.lost" : "button.brief",
    { type: "button", ...explaining(names.join(", ")) },
    names[0],
    ids.length > 1 && html("small", ` +${ids.length - 1}`),
  );
}

const key = () =>
  html(
    "p.idle",
    "— is not known, * has a caveat, and (80\u00a0%) rests on that share of the time: press one for the reason. ",
    about.price_per_litre === null && "For costs, give price_per_litre under [fuel] in the config.",
  );

const link = (href, words) => href && html("a.button", { href }, words);

const pages = (first, previous, older) =>
  html(
    "div.buttons",
    first !== previous && link(first, "Newest"),
    link(previous, "Newer"),
    link(older, "Older"),
  );

function picks() {
  const [a, b] = picked.toSorted((one, other) => one.id - other.id);
  const href = b && withQuery("#compare", { tows: [a.id, b.id] });
  return [
    html("p", b ? `Tows ${a.tow} and ${b.tow}` : `Tow ${a.tow}: pick one more`),
    button("Clear", "unpick"),
    b && html("a.button.primary", { href }, "Compare"),
  ];
}
