// Which tows' tracks are on the chart, and their list beside it.

import { button, html, show } from "../../dom.js";
import { address, get } from "../api.js";
import { fit } from "./map.js";
import { pop } from "./marks.js";
import { boxOf, placeAt } from "./places.js";
import { addTracks, placesOf } from "./tracks.js";
import { legend, moment, towLink } from "./words.js";

const SCOPES = { latest: "Latest", trip: "Trip", tow: "One tow", view: "In view" };
const MOST_TOWS = 200;

export class TowList {
  card;
  #tows = [];
  #chosen = null;
  #more = false;
  #scope = "latest";
  #asked = 0;
  #sheet;
  #drawTracks;
  #scopes = html("div.even", { role: "group", "aria-label": "Tracks to show" });
  #until = html("input", { type: "date" });
  #rows = html("div.listed");
  #export = html("div.even");

  /** `offer(place)` gives what else a tap on a track can do there. */
  constructor(sheet, offer) {
    const { map } = (this.#sheet = sheet);
    this.card = html(
      "section.card.chart-tows",
      html("div.head", html("h2", "Tracks"), legend()),
      this.#scopes,
      html("label.until", "Up to", this.#until),
      this.#rows,
      this.#export,
    );
    this.#drawTracks = addTracks(map, (tow, at) => {
      this.#choose(tow);
      const facts = [moment(tow.start_utc_s), tow.gear].map((text) => html("p.idle", text));
      const links = html("div.buttons", towLink(tow.id, "Open the tow"), offer(placeAt(at)));
      pop(map, at, html("b", `Tow ${tow.tow}`), facts, links);
    });
    this.#until.addEventListener("change", () => this.showScope(this.#scope));
    let viewed;
    map.on("moveend", () => {
      // A nudge, as when a popup makes room for itself, keeps the older tows that were asked for.
      const view = map.getBounds();
      if (viewed?.pad(0.1).contains(view) && view.pad(0.1).contains(viewed)) return;
      viewed = view;
      if (this.#scope === "view") this.#load();
    });
  }

  get places() {
    return this.#chosen ? placesOf(this.#chosen) : [];
  }

  get underWay() {
    return this.#chosen?.ended === false;
  }

  /** Begin with one tow, or else with the latest. */
  async start(id) {
    if (id) [this.#scope, this.#chosen] = ["tow", { id }];
    await this.#load();
  }

  async showScope(scope) {
    this.#scope = scope;
    if ((await this.#load()) && scope !== "view")
      fit(this.#sheet.map, this.#tows.flatMap(placesOf));
  }

  showTow(id) {
    this.#choose(this.#tows.find((tow) => tow.id === id));
    if (this.#scope !== "view") fit(this.#sheet.map, this.places);
  }

  showOlder() {
    return this.#load(this.#tows);
  }

  /** The tow under way grows, and another may have begun. */
  async refresh() {
    const asked = this.#asked;
    const [newest] = (await get("tracks?limit=1")).tows;
    const known = this.#tows.find((tow) => tow.id === newest?.id);
    if (!newest || asked !== this.#asked || this.#sheet.left.aborted || known?.ended) return;
    if (known) {
      Object.assign(known, newest);
      this.#choose(this.#chosen);
    } else if (this.#scope === "latest" && !this.#until.value) {
      this.#chosen = null;
      await this.#load();
    }
  }

  #query() {
    const { map } = this.#sheet;
    const until = this.#until.value && { until: Date.parse(this.#until.value) / 1000 + 86_399 };
    if (this.#scope === "tow") return { tow: this.#chosen.id };
    if (this.#scope === "trip") return { trip: this.#chosen.trip };
    return { ...until, ...(this.#scope === "view" && { box: boxOf(map.getBounds()) }) };
  }

  /** Resolves to whether its answer is the one on show. */
  async #load(kept = []) {
    const [asked, query] = [++this.#asked, this.#query()];
    let [tows, more, fault] = [kept, false, ""];
    try {
      do {
        const before = tows.length && { before: tows.at(-1).id };
        const page = await get(`tracks?${new URLSearchParams({ ...query, ...before })}`);
        [tows, more] = [[...tows, ...page.tows], page.more];
      } while (more && query.trip && tows.length < MOST_TOWS);
    } catch (error) {
      fault = `No tracks. ${error.message}`;
    }
    if (asked !== this.#asked || this.#sheet.left.aborted) return false;
    this.#sheet.notice("tracks", fault);
    [this.#tows, this.#more] = [tows, more && tows.length < MOST_TOWS];
    this.#choose(tows.find(({ id }) => id === this.#chosen?.id) ?? tows[0] ?? null);
    return true;
  }

  #choose(tow) {
    this.#chosen = tow;
    this.#drawTracks(this.#tows, tow?.id);
    const ofOne = (scope) => scope === "trip" || scope === "tow";
    const scopes = Object.entries(SCOPES).map(([scope, label]) =>
      button(label, "scope", scope, {
        "aria-pressed": String(scope === this.#scope),
        disabled: ofOne(scope) && !tow,
      }),
    );
    show(this.#scopes, scopes);
    this.#until.parentNode.hidden = ofOne(this.#scope);
    show(
      this.#rows,
      this.#tows.map((each) => row(each, each === tow)),
      !tow && html("p.idle", this.#scope === "view" ? "No tows here." : "No tows."),
      this.#more && button("Older tows", "older-tows", null, { class: "small" }),
    );
    const href = address(`export.gpx?${this.#tows.map(({ id }) => `tow=${id}`).join("&")}`);
    show(this.#export, tow && html("a.button", { href, download: "" }, "Export these as GPX"));
  }
}

function row(tow, chosen) {
  const facts = placesOf(tow).length ? tow.gear : "no position recorded";
  const label = [
    html("b", `Tow ${tow.tow}`, !tow.ended && html("i", "not hauled")),
    html("small", `${moment(tow.start_utc_s)} · ${facts}`),
  ];
  return html(
    "div.row",
    { "aria-current": chosen && "true" },
    button(html("span", label), "show-tow", tow.id),
    towLink(tow.id, "Open"),
  );
}
