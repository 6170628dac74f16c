// The ship and her net as they are now, and the hazard that the net is heading for.

import { button, html, show, svg } from "../../dom.js";
import { corner, icon, L } from "./leaflet.js";
import { fit } from "./map.js";
import { near, placeOf } from "./places.js";

const OVERDUE_MS = 1500;
const HULL = "M0-14C5-8 6-3 6 2V12H-6V2C-6-3-5-8 0-14Z";
const DISC = "M0-7A7 7 0 1 0 0 7A7 7 0 0 0 0-7Z";
const TRAWL = "M-8-8Q0-2 8-8L2 11H-2Z";

/** Draws nothing from a stale snapshot: a ship that seems to stand still would mislead. */
export class Ship {
  snapshot = null;
  heard; // resolves at the first snapshot, or when one is overdue
  #following = false;
  #sheet;
  #layer;
  #button;

  constructor(sheet) {
    const { map, left } = (this.#sheet = sheet);
    this.#layer = L.layerGroup().addTo(map);
    this.#button = corner(map, "bottomright", html("div.to-ship"));
    this.#button.addEventListener("click", () => this.follow());
    map.on("dragstart", () => this.letGo());
    map.on("moveend", () => this.#draw());
    const hear = ({ detail }) => {
      this.snapshot = detail;
      const inner = map.getBounds().pad(-0.1);
      if (this.#following && this.place() && !inner.contains(this.#onMap(this.place()))) {
        map.panTo(this.#onMap(this.place()), { animate: false });
      }
      sheet.notice("ship", !this.place() && "No live position");
      this.#draw();
    };
    addEventListener("snapshot", hear, { signal: left });
    this.heard = new Promise((resolve) => {
      addEventListener("snapshot", ({ detail }) => detail && resolve(), { signal: left });
      setTimeout(resolve, OVERDUE_MS);
    });
  }

  /** Of the ship, or with the prefix `net_` of the net. Null if it is not known now. */
  place(prefix = "") {
    return placeOf(this.snapshot?.values, prefix);
  }

  /** The ship, the net and the hazard, as far as they are known. */
  get places() {
    return [this.place(), this.place("net_"), this.#hazard].filter(Boolean);
  }

  follow() {
    this.#following = true;
    fit(this.#sheet.map, this.places);
  }

  letGo() {
    this.#following = false;
  }

  get #hazard() {
    const stands = this.snapshot?.alarms.some(({ id, over }) => id === "old_snag" && !over);
    return stands ? this.place("old_snag_") : null;
  }

  #onMap(place) {
    return place && near(place, this.#sheet.map.getCenter().lng);
  }

  #draw() {
    const places = [this.place(), this.place("net_"), this.#hazard];
    const [ship, net, hazard] = places.map((place) => this.#onMap(place));
    const { heading_deg: heading, course_deg: course } = this.snapshot?.values ?? {};
    const bearing = heading ?? course;
    const options = { interactive: false, keyboard: false };
    const line = (className, ...ends) =>
      ends.every(Boolean) && L.polyline(ends, { ...options, className }).addTo(this.#layer);
    const put = (className, place, node, zIndexOffset = 5000) =>
      place &&
      L.marker(place, { ...options, zIndexOffset, icon: icon(className, node) }).addTo(this.#layer);
    this.#layer.clearLayers();
    line("live-warp", ship, net);
    line("live-danger", net ?? ship, hazard);
    put("live-hazard", hazard, html("span", "In the net’s way"), -500);
    put("live-net", net, ship && net ? shape(TRAWL, this.#bearing(net, ship)) : shape(DISC));
    put("live-ship", ship, Number.isFinite(bearing) ? shape(HULL, bearing) : shape(DISC));
    const look = hazard ? { class: "danger" } : { "aria-pressed": String(this.#following) };
    show(this.#button, ship && button(hazard ? "Ahead" : "Ship", null, null, look));
  }

  #bearing(...ends) {
    const [from, to] = ends.map((end) => this.#sheet.map.project(end));
    return (Math.atan2(to.x - from.x, from.y - to.y) * 180) / Math.PI;
  }
}

const shape = (d, degrees = 0) =>
  svg("svg", { viewBox: "-15 -15 30 30" }, svg("path", { d, transform: `rotate(${degrees})` }));
