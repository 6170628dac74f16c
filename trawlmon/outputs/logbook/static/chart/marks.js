// Snags and marks: symbols with their names while there is room, and dots when there are thousands.

import { button, html, remPx } from "../../dom.js";
import { position } from "../../units.js";
import { get } from "../api.js";
import { icon, L } from "./leaflet.js";
import { near, placeOf } from "./places.js";
import { KINDS, moment, nameOf, symbol, towLink } from "./words.js";

const MOST_SYMBOLS = 200;
const MOST_NAMES = 60;
const DOT_PX = 3;
const GRAVITY = { snag: 2, hazard: 1, mark: 0 };

/** Every mark that the query picks, a page at a time, newest first. */
export async function* pagesOfMarks(query = {}) {
  for (let before = {}; before;) {
    const { marks, more } = await get(`marks?${new URLSearchParams({ ...query, ...before })}`);
    yield marks;
    before = more && { before: marks.at(-1).id };
  }
}

export const placeOn = (map, mark) => near(placeOf(mark), map.getCenter().lng);

export function inView(map, marks) {
  const [view, east] = [map.getBounds(), map.getCenter().lng];
  return marks.filter((mark) => view.contains(near(placeOf(mark), east)));
}

/** Returns `draw(marks)`, for those in view. `onPress(mark)` hears of a tap on one. */
export function addMarks(map, onPress) {
  const layer = L.layerGroup().addTo(map);
  const pointOf = (mark) => map.latLngToContainerPoint(placeOn(map, mark));
  map.createPane("dots");

  function drawSymbols(marks) {
    const rem = remPx();
    const points = marks.map(pointOf);
    const taken = points.map((at) =>
      L.bounds(at.subtract([rem / 2, rem / 2]), at.add([0, rem / 2])),
    );
    marks.forEach((mark, i) => {
      const width = Math.min(0.5 * nameOf(mark).length, 12) + 1.5;
      const room = L.bounds(
        points[i].add([rem, -0.6 * rem]),
        points[i].add([width * rem, 0.6 * rem]),
      );
      const named = marks.length <= MOST_NAMES && !taken.some((other) => other.intersects(room));
      if (named) taken.push(room);
      L.marker(placeOn(map, mark), {
        icon: icon(
          `chart-mark ${mark.kind}`,
          symbol(mark.kind),
          named && html("span", nameOf(mark)),
        ),
        title: nameOf(mark),
        zIndexOffset: 1000 * GRAVITY[mark.kind],
        keyboard: false, // the list beside the map has them all
      })
        .on("click", () => onPress(mark))
        .addTo(layer);
    });
  }

  // One path of round stubs for each kind, however many there are.
  function drawDots(marks) {
    for (const kind of Object.keys(KINDS).reverse()) {
      const cell = (mark) => String(pointOf(mark).divideBy(DOT_PX).round());
      const ofKind = marks.filter((mark) => mark.kind === kind);
      const apart = [...new Map(ofKind.map((mark) => [cell(mark), mark])).values()];
      const stubs = apart.map((mark) => Array(2).fill(placeOn(map, mark)));
      const options = { pane: "dots", smoothFactor: 0, noClip: true, bubblingMouseEvents: false };
      L.polyline(stubs, { ...options, className: `dots ${kind}` })
        .on("click", ({ containerPoint }) => {
          const far = (mark) => pointOf(mark).distanceTo(containerPoint);
          onPress(apart.reduce((a, b) => (far(b) < far(a) ? b : a)));
        })
        .addTo(layer);
    }
  }

  return (marks) => {
    layer.clearLayers();
    if (marks.length > MOST_SYMBOLS) drawDots(marks);
    else drawSymbols([...marks].sort((a, b) => GRAVITY[b.kind] - GRAVITY[a.kind]));
  };
}

export function pop(map, place, ...content) {
  const options = { offset: [0, -4], minWidth: 11 * remPx(), maxWidth: 18 * remPx() };
  map.openPopup(html("div.told", content), place, options);
}

export function popMark(map, mark, { editable }) {
  pop(
    map,
    placeOn(map, mark),
    html("b", symbol(mark.kind), nameOf(mark)),
    html("p", position(...placeOf(mark))),
    html("p.idle", `${KINDS[mark.kind]}, ${mark.kind === "mark" ? "not " : ""}warned of`),
    mark.utc_s !== null && html("p.idle", moment(mark.utc_s)),
    mark.note && html("p.written", mark.note),
    html(
      "div.buttons",
      mark.tow_id !== null && towLink(mark.tow_id, `Tow ${mark.tow ?? ""}`),
      editable && button("Edit", "edit-mark", mark.id, { class: "small" }),
    ),
  );
}
