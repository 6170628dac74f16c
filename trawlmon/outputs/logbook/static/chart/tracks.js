// The ship's and the net's tracks. The chosen tow is drawn over the others, with its ends named.

import { icon, L } from "./leaflet.js";
import { near } from "./places.js";

export const placesOf = (tow) => [...tow.net, ...tow.ship].flat();

/** Returns `draw(tows, chosenId)`. `onPress(tow, latlng)` hears of a tap on a track. */
export function addTracks(map, onPress) {
  const layer = L.layerGroup().addTo(map);
  let [tows, chosen, drawnAt] = [[], null, 0];

  function drawTow(tow) {
    const [first] = placesOf(tow);
    if (!first) return;
    const [, east] = near(first, drawnAt);
    const [ship, net] = [tow.ship, tow.net].map((lines) =>
      // A lone position shows as a dot.
      lines.map((line) => [line[0], ...line].map((place) => near(place, east))),
    );
    const state = tow.id === chosen ? "chosen" : "";
    for (const [of, lines] of Object.entries({ net, ship })) {
      L.polyline(lines, { className: `trail ${of} ${state}`, interactive: false }).addTo(layer);
    }
    if (onPress) {
      L.polyline([...ship, ...net], { className: "trail-reach", bubblingMouseEvents: false })
        .on("click", ({ latlng }) => onPress(tow, latlng))
        .addTo(layer);
    }
    if (state) {
      const line = (ship.length ? ship : net).flat();
      drawEnd(line[0], line.at(-1), "Shot");
      if (tow.ended) drawEnd(line.at(-1), line[0], "Hauled");
    }
  }

  function drawEnd(place, other, text) {
    const side = place[0] > other[0] ? "above" : "below";
    const options = { interactive: false, keyboard: false, zIndexOffset: -1000 };
    L.marker(place, { ...options, icon: icon(`trail-end ${side}`, text) }).addTo(layer);
  }

  function draw() {
    drawnAt = map.getCenter().lng;
    layer.clearLayers();
    const inOrder = [...tows].reverse().sort((a, b) => (a.id === chosen) - (b.id === chosen));
    inOrder.forEach(drawTow);
  }

  map.on("moveend", () => Math.abs(map.getCenter().lng - drawnAt) > 45 && draw());
  return (...shown) => {
    [tows, chosen] = shown;
    draw();
  };
}
