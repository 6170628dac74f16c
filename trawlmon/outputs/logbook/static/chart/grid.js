// Parallels and meridians at round numbers of minutes, labelled along the left and the top.

import { remPx } from "../../dom.js";
import { icon, L } from "./leaflet.js";
import { near } from "./places.js";

const STEPS_MIN = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600];
const POLAR_DEG = 85;

export function addGrid(map) {
  map.createPane("grid");
  const grid = L.layerGroup().addTo(map);
  const options = { pane: "grid", interactive: false, keyboard: false };
  const draw = () => {
    const [view, size, rem] = [map.getBounds(), map.getSize(), remPx()];
    const [west, east] = [view.getWest(), view.getEast()];
    const [south, north] = [Math.max(view.getSouth(), -POLAR_DEG), view.getNorth()];
    const lines = [];
    const label = (place, side, text) =>
      L.marker(place, { ...options, icon: icon(`grid-label ${side}`, text) }).addTo(grid);
    grid.clearLayers();
    for (const [at, step] of rounds(south, Math.min(north, POLAR_DEG), size.y / (5 * rem))) {
      lines.push([west, east].map((longitude) => [at, longitude]));
      const { y } = map.latLngToContainerPoint([at, west]);
      // The meridians' labels and the scale have the corners.
      if (y > 2.5 * rem && y < size.y - 4 * rem)
        label([at, west], "left", angle(at, step, 2, "NS"));
    }
    for (const [at, step] of rounds(west, east, size.x / (6.2 * rem))) {
      lines.push([south, north].map((latitude) => [latitude, at]));
      const { x } = map.latLngToContainerPoint([north, at]);
      const text = angle(near([0, at], 0)[1], step, 3, "EW");
      if (x > 3 * rem && x < size.x - 3 * rem) label([north, at], "top", text);
    }
    L.polyline(lines, { ...options, className: "grid-line" }).addTo(grid);
  };
  map.on("moveend", draw);
  draw();
}

/** At most `most` round angles between two, each with the step in minutes. */
function* rounds(from, to, most) {
  const step = STEPS_MIN.find((each) => (60 * (to - from)) / each <= most);
  for (let n = Math.ceil((60 * from) / step); n * step <= 60 * to; n++)
    yield [(n * step) / 60, step];
}

function angle(degrees, step, width, [plus, minus]) {
  const hundredths = Math.round(Math.abs(degrees) * 6000);
  const decimals = step < 0.1 ? 2 : step < 1 ? 1 : 0;
  const whole = String(Math.floor(hundredths / 6000)).padStart(width, "0");
  const minutes = ((hundredths % 6000) / 100).toFixed(decimals).replace(/^\d\b/, "0$&");
  const side = hundredths % (180 * 6000) === 0 ? "" : degrees < 0 ? minus : plus;
  return `${whole}°${step < 60 ? `${minutes}′` : ""}${side}`;
}
