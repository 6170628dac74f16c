// The user's own chart, underneath. Where it has no tile so fine, a coarser one is enlarged.

import { html } from "../../dom.js";
import { address, get } from "../api.js";
import { corner, L } from "./leaflet.js";

const SIDE_PX = 256;

/** Resolves to the chart's corners, or to none if there is no chart. */
export async function addTiles({ map, notice, left }) {
  const credit = corner(map, "bottomleft", html("div.credit"));
  const { chart, why } = await get("tiles").catch((error) => ({ why: error.message }));
  if (left.aborted) return [];
  if (!chart) {
    notice("tiles", why && `No chart underneath. ${why}`);
    return [];
  }
  credit.textContent = [chart.name, chart.attribution].filter(Boolean).join(" · ");
  const layer = L.gridLayer({ minZoom: chart.least_level, updateWhenIdle: true });
  layer.createTile = (place, done) => {
    const canvas = html("canvas");
    paint(canvas, place, left)
      .catch((error) => notice("tiles", `Part of the chart is missing. ${error.message}`))
      .then(() => left.aborted || done(null, canvas));
    return canvas;
  };
  const sayIfTooFar = () =>
    notice("tiles", map.getZoom() < chart.least_level && `Zoom in to see ${chart.name}.`);
  map.addLayer(layer).on("zoomend", sayIfTooFar);
  sayIfTooFar();
  const [south, west, north, east] = chart.bounds;
  // The middle comes first, so that a wide chart is not taken the other way round the globe.
  return [
    [(south + north) / 2, (west + east) / 2 + (west > east ? 180 : 0)],
    [south, west],
    [north, east],
  ];
}

async function paint(canvas, { x, y, z }, signal) {
  const response = await fetch(address(`tiles/${z}/${x}/${y}`), { signal });
  if (!response.ok) throw new Error(await response.text());
  if (response.status === 204) return;
  const picture = await createImageBitmap(await response.blob());
  const times = 2 ** (z - response.headers.get("Tile-Level"));
  const side = picture.width / times;
  const full = Math.min(Math.max(side, SIDE_PX), 2 * SIDE_PX);
  canvas.width = canvas.height = full;
  const part = [(x % times) * side, (y % times) * side, side, side];
  canvas.getContext("2d").drawImage(picture, ...part, 0, 0, full, full);
  picture.close();
}
