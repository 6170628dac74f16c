// One tow: its figures, plots, alarms and marks, catch, track and downloads.

import { html, show } from "../../dom.js";
import { head } from "../../panels/parts.js";
import { BAND_SD } from "../../readings.js";
import { amount, duration, inUnits } from "../../units.js";
import { get } from "../api.js";
import { download } from "../download.js";
import { FIGURES, atSpeed, day, figureOf, force, minute } from "../figures.js";
import { keepUp, mountChart } from "../loading.js";
import { withQuery } from "../router.js";
import { EntryForm } from "./entry.js";
import { eventList, eventsOf } from "./events.js";
import { lastList, underWay } from "./tows.js";
import { Traces } from "./traces.js";

// Tide and swell alone can move the standard drag by this much.
const STEADY_PCT = 3;

// The file, its label, and whether it is made from the journal's seconds.
const DOWNLOADS = [
  ["report.html", "Report", true],
  ["export.csv", "CSV", true],
  ["export.jsonl", "JSON lines", true],
  ["export.log", "Raw log", true],
  ["export.gpx", "GPX", false],
];

export function showTow(element, { argument, signal }) {
  const path = `tows/${encodeURIComponent(argument)}`;
  const [title, figures, trend, listed, files] = [
    "div.toolbar.title",
    "div.card.figures",
    "div.card.drift",
    "div.card.events",
    "div.card.files",
  ].map((selector) => html(selector));
  const track = html("div.track");
  const traces = new Traces(path, signal);
  const entry = new EntryForm(path, () => reload());
  element.append(
    title,
    figures,
    html(
      "div.columns",
      html("div.column", trend, traces.element, listed),
      html("div.column", entry.element, html("div.card", head("Track"), track), files),
    ),
  );
  listed.addEventListener("click", ({ target }) => {
    const { from, to } = target.closest("[data-from]")?.dataset ?? {};
    if (from) traces.lookAt(Number(from), Number(to));
  });

  let charted = false;
  const reload = keepUp(element, signal, {
    load: () => get(path),
    draw({ tow, episodes, marks, has_seconds: hasSeconds }) {
      const events = eventsOf(episodes, marks);
      show(title, heading(tow));
      show(
        figures,
        shownOf(tow).map((name) => fact(tow, name)),
      );
      show(trend, head("Trend of the standard drag"), trendInWords(tow));
      show(listed, head("Alarms and marks"), eventList(events, tow));
      show(files, head("Downloads"), downloads(path, hasSeconds));
      entry.follow(tow);
      traces.follow(tow, events, hasSeconds);
      if (!charted) mountChart("showTrack", track, tow.id, signal);
      charted = true;
    },
  });
}

function heading(record) {
  const { id, trip, tow, gear, ended, start_utc_s: start, end_utc_s: end } = record;
  const until = day(end) === day(start) ? minute(end) : `${day(end)} ${minute(end)}`;
  const when = `${day(start)} ${minute(start)} – ${until} UTC`;
  return [
    html("a.button", { href: lastList }, "‹ Tows"),
    html("h2", `Tow ${tow}`, !ended && underWay()),
    html(
      "p",
      html("a", { href: withQuery("#tows", { trip }) }, `Trip ${trip}`),
      ` · ${when} · ${duration(record.duration_s)} · `,
      html("b.name", gear),
    ),
    html("a.button.last", { href: withQuery("#compare", { tows: id }) }, "Compare"),
  ];
}

// A midwater trawl has no time on the bottom to miss.
const shownOf = (tow) =>
  Object.keys(FIGURES).filter((name) => name !== "bottom_time_s" || tow[name] !== null);

function fact(tow, name) {
  const { label, text, unit, remark } = figureOf(tow, name);
  const sd = tow.drag_standard_sd_n;
  const standard = name === "drag_standard_n" && text !== null;
  const band = standard && sd !== null && `±${force(BAND_SD * sd).join("\u00a0")} `;
  return html(
    "div.fact",
    { "data-figure": name },
    html("span", label),
    text === null ? html("b.idle", "—") : html("b", text, unit && html("small", ` ${unit}`)),
    standard && html("p", band, atSpeed(tow)),
    remark && html(text === null ? "p" : "p.caveat", remark),
  );
}

function trendInWords({ drag_trend_pct: change, why, ended }) {
  const remark = inUnits(why.drag_trend_pct ?? why.drag_standard_n ?? "", "drag");
  if (change === null) return html("p.idle", remark ? `Not known: ${remark}` : "Not known.");
  const by = amount("drag_trend_pct", Math.abs(change));
  const when = ended ? "during the tow" : "so far";
  const [what, meaning] =
    Math.abs(change) < STEADY_PCT
      ? [
          "No clear change.",
          `It ${ended ? "ended" : "is"} within ${STEADY_PCT}\u00a0% of its start.`,
        ]
      : change > 0
        ? [`Up ${by} ${when}.`, "A rise is catch, or mud or stones in the net."]
        : [`Down ${by} ${when}.`, "A fall may be damage: look over the net and the doors."];
  return [
    html("p", html(change <= -STEADY_PCT ? "b.lost" : "b", what), " ", meaning),
    why.drag_trend_pct && html("p.caveat", remark),
  ];
}

function downloads(path, hasSeconds) {
  const offered = DOWNLOADS.filter(([, , ofSeconds]) => hasSeconds || !ofSeconds);
  const link = ([file, label]) => download(label, `${path}/${file}`);
  const gone = "The journal no longer holds this tow's seconds, so it has no report or exports.";
  return [html("div.buttons", offered.map(link)), !hasSeconds && html("p.idle", gone)];
}
