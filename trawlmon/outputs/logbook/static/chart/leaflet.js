// Leaflet and the chart's styles, ready for whatever imports this.

import { html } from "../../dom.js";
import "../vendor/leaflet/leaflet.js";

const styled = (path) =>
  new Promise((resolve) => {
    const link = html("link", { rel: "stylesheet", href: new URL(path, import.meta.url) });
    link.onload = link.onerror = resolve;
    document.head.append(link);
  });

await Promise.all(["../vendor/leaflet/leaflet.css", "map.css", "panel.css"].map(styled));

export const { L } = window;

/** A marker's icon from nodes, since Leaflet takes a string for markup. CSS centres it. */
export const icon = (className, ...nodes) =>
  L.divIcon({ className, html: html("div", nodes), iconSize: [0, 0] });

/** A control in a corner of the map. */
export function corner(map, position, element) {
  L.DomEvent.disableClickPropagation(element);
  Object.assign(L.control({ position }), { onAdd: () => element }).addTo(map);
  return element;
}
