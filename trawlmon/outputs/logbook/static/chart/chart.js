// The chart as a view of its own, and the small one on a tow's page.

import { button, html } from "../../dom.js";
import { position } from "../../units.js";
import { about, get } from "../api.js";
import { editMark } from "./editor.js";
import { corner, L } from "./leaflet.js";
import { createMap, fit, onView } from "./map.js";
import { MarkList } from "./mark-list.js";
import { addMarks, inView, pagesOfMarks, pop, popMark } from "./marks.js";
import { boxOf, placeAt } from "./places.js";
import { Ship } from "./ship.js";
import { TowList } from "./tow-list.js";
import { addTracks, placesOf } from "./tracks.js";
import { legend } from "./words.js";

const REFRESH_MS = 5000;

export function showChart(element, { tow = null } = {}) {
  const view = element.appendChild(html("div.chart"));
  const panel = view.appendChild(html("aside"));
  const sheet = createMap(view);
  const { map, left } = sheet;
  const ship = about.live ? new Ship(sheet) : null;
  const offer = (place) =>
    !about.read_only && button("Mark here", "add-mark", place.join(), { class: "small" });
  const [tows, marks] = [new TowList(sheet, offer), new MarkList(sheet)];
  panel.append(tows.card, marks.card);
  let editor = null;

  function edit(mark) {
    editor?.close();
    map.closePopup();
    editor = editMark({ map, ship }, mark, (saved) => {
      editor.close();
      editor = null;
      if (saved === undefined || left.aborted) return;
      marks.changed(saved?.id ?? mark.id, saved);
      if (saved) marks.showMark(saved.id);
    });
    panel.append(editor.form);
  }

  const actions = {
    scope: (scope) => tows.showScope(scope),
    "show-tow": (id) => tows.showTow(Number(id)),
    "older-tows": () => tows.showOlder(),
    "show-mark": (id) => marks.showMark(Number(id)),
    "edit-mark": (id) => edit(marks.get(Number(id))),
    "add-mark"(place) {
      const [latitude_deg, longitude_deg] = place?.split(",").map(Number) ?? [];
      edit({ latitude_deg, longitude_deg });
    },
  };
  view.addEventListener("click", ({ target }) => {
    const { action, argument } = target.closest("[data-action]")?.dataset ?? {};
    if (!actions[action]) return;
    ship?.letGo();
    actions[action](argument);
  });

  // A tap that shuts a popup opens no other.
  let shutting = false;
  map.on("preclick", () => (shutting = Boolean(view.querySelector(".leaflet-popup"))));
  map.on("click", ({ latlng }) => {
    const place = placeAt(latlng);
    if (editor) editor.moveTo(place);
    else if (!shutting) pop(map, latlng, html("b", position(...place)), offer(place));
  });

  /** The ship with the tow under way; else the chosen tow, the marks, or the user's chart. */
  async function* firstViews(loaded) {
    await Promise.all([tows.start(tow), !tow && ship?.heard]);
    if (!tow && ship?.place()) yield [...ship.places, ...(tows.underWay ? tows.places : [])];
    yield tows.places;
    await loaded;
    yield marks.places;
    yield await sheet.chartBounds;
  }

  async function open() {
    const loaded = marks.load();
    for await (const places of firstViews(loaded)) if (left.aborted || fit(map, places)) break;
    await loaded;
    view.dataset.ready = "";
    while (about.live) {
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
      if (left.aborted) return;
      // The alarm strip tells of a daemon that does not answer.
      if (!document.hidden) await Promise.allSettled([tows.refresh(), marks.refresh()]);
    }
  }

  open();
  return () => map.remove();
}

export async function showTrack(element, { tow: id }) {
  const [tow] = (await get(`tracks?tow=${id}`)).tows;
  if (!placesOf(tow).length) {
    element.append(html("p.empty", "No position was recorded in this tow."));
    return () => {};
  }
  // The wheel and one finger scroll the page.
  const sheet = createMap(element, { scrollWheelZoom: false, dragging: !L.Browser.mobile });
  const { map, notice, left } = sheet;
  corner(map, "bottomleft", legend());
  fit(map, placesOf(tow));
  addTracks(map)([tow], tow.id);
  const marks = [];
  const drawMarks = addMarks(map, (mark) => popMark(map, mark, { editable: false }));
  const draw = () => left.aborted || drawMarks(inView(map, marks));
  onView(map, draw);
  (async () => {
    for await (const page of pagesOfMarks({ box: boxOf(map.getBounds().pad(2)) }))
      marks.push(...page);
    draw();
  })().catch((error) => notice("marks", `Marks are missing. ${error.message}`));
  return () => map.remove();
}
