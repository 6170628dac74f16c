// A tow's alarms and marks: numbered in a list, and by the same numbers on its plots.

import { html, remPx } from "../../dom.js";
import { level } from "../../panels/parts.js";
import { colour } from "../../plot.js";
import { clock, duration, inUnits, position, sentence } from "../../units.js";
import { about } from "../api.js";

/** Each as `{number, from, to, alarm or mark}`, in order of time. A mark may have none. */
export function eventsOf(episodes, marks) {
  const events = [
    ...episodes.map((alarm) => ({ alarm, from: alarm.start_utc_s, to: alarm.end_utc_s })),
    ...marks.map((mark) => ({ mark, from: mark.utc_s, to: mark.utc_s })),
  ];
  events.sort((a, b) => (a.from ?? Number.MAX_VALUE) - (b.from ?? Number.MAX_VALUE));
  return events.map((event, i) => ({ ...event, number: i + 1 }));
}

export function eventList(events, tow) {
  if (!events.length) return html("p.idle", tow.ended ? "None in this tow." : "None so far.");
  const row = ({ number, from, to, alarm, mark }) => {
    const plotted = from !== null && to >= tow.start_utc_s && from <= tow.end_utc_s;
    const zoom = { type: "button", "data-from": from, "data-to": to, title: "Show on the plots" };
    const when = [html("b", number), from === null ? "—" : clock(from)];
    return html(
      `div.${alarm?.level ?? "mark"}`,
      plotted ? html("button.small.when", zoom, when) : html("span.when", when),
      alarm ? aboutAlarm(alarm, tow) : aboutMark(mark),
    );
  };
  return html("div.rows", events.map(row));
}

function aboutAlarm({ id, text, place, cleared, ...alarm }, { ended }) {
  const lasted = duration(alarm.end_utc_s - alarm.start_utc_s);
  const standing = ended || !about.live ? "still stood at the end" : "still stands";
  const facts = [
    place ? `${sentence(place[2])} at ${position(place[0], place[1])}` : "Place not known",
    cleared ? `for ${lasted}` : `for ${lasted}, and ${standing}`,
    alarm.acknowledged && "acknowledged",
  ];
  return [
    html("p", level(alarm.level), inUnits(text, id)),
    html("small", facts.filter(Boolean).join(" · ")),
  ];
}

const aboutMark = ({ kind, name, note, ...mark }) => [
  html("p", html("b.level", kind), name),
  html("small", position(mark.latitude_deg, mark.longitude_deg), note && ` · ${note}`),
];

/** A line where each began, a bar along the top for as long as it stood, and its number. */
export function drawEvents(chart, events) {
  const { ctx, bbox, scales } = chart;
  const rem = remPx() * devicePixelRatio;
  const at = (utcS) =>
    chart.valToPos(Math.min(Math.max(utcS, scales.x.min), scales.x.max), "x", true);
  const inView = events.filter(
    ({ from, to }) => from !== null && to >= scales.x.min && from <= scales.x.max,
  );
  const tones = ({ alarm }) =>
    (alarm ? [alarm.level, `on-${alarm.level}`] : ["target", "card"]).map(colour);
  ctx.save();
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([0.2 * rem, 0.25 * rem]);
  const isAlarm = ({ alarm }) => alarm?.level === "alarm"; // drawn last, so that none is hidden
  for (const event of inView.toSorted((a, b) => isAlarm(a) - isAlarm(b))) {
    const [left, right] = [at(event.from), at(event.to)];
    [ctx.strokeStyle] = [ctx.fillStyle] = tones(event);
    ctx.fillRect(left, bbox.top - 0.2 * rem, right - left, 0.2 * rem);
    if (event.from >= scales.x.min) ctx.stroke(new Path2D(`M${left} ${bbox.top}v${bbox.height}`));
  }
  ctx.font = `600 ${0.8 * rem}px Barlow`;
  ctx.textAlign = "center";
  ctx.textBaseline = "middle";
  // Numbers that would cover one another stand side by side, as far as they stay near their line.
  let free = bbox.left;
  for (const event of inView) {
    const width = ctx.measureText(event.number).width + 0.55 * rem;
    const left = Math.max(at(event.from) - width / 2, free);
    if (left > at(event.from) + 3 * width) continue;
    const [ground, ink] = tones(event);
    ctx.fillStyle = ground;
    ctx.fillRect(left, bbox.top - 0.55 * rem, width, rem);
    ctx.fillStyle = ink;
    ctx.fillText(event.number, left + width / 2, bbox.top);
    free = left + width + devicePixelRatio;
  }
  ctx.restore();
}
