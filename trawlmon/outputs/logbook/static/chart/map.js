// The sheet that everything is drawn on: the user's own chart, a grid and a scale.

import { html, remPx, show } from "../../dom.js";
import { addGrid } from "./grid.js";
import { corner, L } from "./leaflet.js";
import { near } from "./places.js";
import { addTiles } from "./tiles.js";

const MILE_M = 1852;
const NEAREST_FIT = 15;

/**
 * Returns `{map, notice, left, chartBounds}`. `notice(subject, text)` says what is amiss, `left` is
 * a signal that the map has been removed, and `chartBounds` promises the corners of the user's chart.
 */
export function createMap(parent, options = {}) {
  const element = parent.appendChild(html("div.chart-map"));
  const map = L.map(element, {
    center: [30, 0],
    zoom: 2,
    minZoom: 2,
    maxZoom: 18,
    attributionControl: false,
    zoomControl: false,
    trackResize: false, // the observer below does that, with no timer
    // Leaflet ends a zoom's animation on a timer, which fails if the view has been left meanwhile.
    zoomAnimation: false,
    fadeAnimation: false,
    ...options,
  });
  L.control.zoom({ position: "bottomright" }).addTo(map);
  const resizing = new ResizeObserver(() => map.invalidateSize());
  resizing.observe(element);
  const leaving = new AbortController();
  map.on("unload", () => {
    resizing.disconnect();
    clearTimeout(map.scrollWheelZoom._timer); // a turn of the wheel would zoom a map that has gone
    leaving.abort();
  });

  const notices = {};
  const board = corner(map, "topright", html("div.notices", { role: "status" }));
  const notice = (subject, text) => {
    notices[subject] = text;
    const said = [...new Set(Object.values(notices))].map((each) => each && html("p", each));
    show(board, said);
  };
  const sheet = { map, notice, left: leaving.signal };
  addGrid(map);
  sheet.chartBounds = addTiles(sheet);
  addScale(map);
  return sheet;
}

/** Bring these places into view, the short way round. Returns whether there were any. */
export function fit(map, places) {
  if (!places.length) return false;
  const bounds = L.latLngBounds(places.map((place) => near(place, places[0][1])));
  const margin = Math.min(map.getSize().x, map.getSize().y) / 10;
  map.fitBounds(bounds, { padding: [margin, margin], maxZoom: NEAREST_FIT, animate: false });
  return true;
}

/** Call `draw` now, and whenever the view has changed. */
export function onView(map, draw) {
  map.on("moveend", () => draw());
  draw();
}

function addScale(map) {
  const bar = corner(map, "bottomleft", html("div.scale"));
  onView(map, () => {
    const middle = map.getSize().divideBy(2);
    const ends = [middle, middle.add([1, 0])].map((end) => map.containerPointToLatLng(end));
    const milesPerPx = map.distance(...ends) / MILE_M;
    const most = 11 * remPx() * milesPerPx;
    const power = 10 ** Math.floor(Math.log10(most));
    const miles = Number(([5, 2, 1].find((n) => n * power <= most) * power).toPrecision(1));
    bar.style.width = `${miles / milesPerPx}px`;
    show(bar, `${miles} NM`);
  });
}
