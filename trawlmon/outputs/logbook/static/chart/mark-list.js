// Every mark of the logbook: those in view on the chart, and their list beside it.

import { button, html, show } from "../../dom.js";
import { about, address, get } from "../api.js";
import { importGpx } from "./gpx.js";
import { fit, onView } from "./map.js";
import { addMarks, inView, pagesOfMarks, popMark } from "./marks.js";
import { placeOf } from "./places.js";
import { counted, day, grouped, KINDS, nameOf, symbol } from "./words.js";

const MOST_ROWS = 50;

export class MarkList {
  card;
  #marks = new Map();
  #fault = "";
  #sheet;
  #drawMarks;
  #count = html("span.idle");
  #search = html("input", {
    type: "search",
    placeholder: "Find a mark",
    "aria-label": "Find a mark",
  });
  #rows = html("div.listed");

  constructor(sheet) {
    const { map } = (this.#sheet = sheet);
    const file = html("input", { type: "file", hidden: true, "aria-label": "GPX file" });
    const locked = { disabled: Boolean(about.read_only) };
    const choose = button("Import GPX", null, null, locked);
    this.card = html(
      "section.card.chart-marks",
      html("div.head", html("h2", "Marks"), this.#count),
      this.#search,
      this.#rows,
      about.read_only && html("p.idle", `No change can be made: ${about.read_only}`),
      html(
        "div.even",
        button("Add mark", "add-mark", null, { ...locked, class: "primary" }),
        choose,
        html("a.button", { href: address("export.gpx"), download: "" }, "Export GPX"),
      ),
      file,
    );
    choose.addEventListener("click", () => file.click());
    file.addEventListener("change", async () => {
      const [chosen] = file.files;
      file.value = "";
      const added = chosen ? await importGpx(chosen) : 0;
      if (added && (await this.load())) fit(map, this.places.slice(0, added));
    });
    this.#search.addEventListener("input", () => this.#draw());
    this.#drawMarks = addMarks(map, (mark) => this.#pop(mark));
    onView(map, () => this.#draw());
  }

  /** Newest first. */
  get places() {
    return this.#all.map((mark) => placeOf(mark));
  }

  get(id) {
    return this.#marks.get(id);
  }

  /** Resolves to whether the chart is still on show. */
  async load() {
    const marks = new Map();
    let fault = "";
    try {
      for await (const page of pagesOfMarks()) {
        if (this.#sheet.left.aborted) break;
        for (const mark of page) marks.set(mark.id, mark);
      }
      this.#marks = marks;
    } catch (error) {
      fault = `Marks are missing. ${error.message}`;
    }
    if (this.#sheet.left.aborted) return false;
    this.#sheet.notice("marks", fault);
    this.#fault = fault;
    this.#draw();
    return true;
  }

  /** A snag may have been recorded, or another screen may have added a mark. */
  async refresh() {
    const { marks } = await get("marks?limit=1");
    if (this.#fault || marks[0]?.id !== this.#all[0]?.id) await this.load();
  }

  /** Take in a change that was stored: the mark as it is now, or null. */
  changed(id, mark) {
    if (mark) this.#marks.set(id, mark);
    else this.#marks.delete(id);
    this.#draw();
  }

  showMark(id) {
    const [{ map }, mark] = [this.#sheet, this.get(id)];
    if (!inView(map, [mark]).length) map.setView(placeOf(mark), Math.max(map.getZoom(), 12));
    this.#pop(mark);
  }

  get #all() {
    return [...this.#marks.values()].sort((a, b) => b.id - a.id);
  }

  #pop(mark) {
    popMark(this.#sheet.map, mark, { editable: !about.read_only });
  }

  #draw() {
    const [all, sought] = [this.#all, this.#search.value.trim().toLowerCase()];
    const seen = inView(this.#sheet.map, all);
    const matches = (mark) => `${nameOf(mark)} ${mark.note}`.toLowerCase().includes(sought);
    const listed = sought ? all.filter(matches) : seen;
    const others = listed.length - MOST_ROWS;
    const none = sought ? "No mark has that name or note." : "None in view.";
    this.#drawMarks(seen);
    show(this.#count, `${[seen, all].map(({ length }) => grouped(length)).join(" of ")} in view`);
    show(
      this.#rows,
      listed.slice(0, MOST_ROWS).map(row),
      others > 0 && html("p.idle", `And ${counted(others, "older mark")}. Zoom in, or search.`),
      !listed.length &&
        html("p.idle", all.length ? none : "No marks yet. Snags are marked as they happen."),
    );
  }
}

function row(mark) {
  const facts = [KINDS[mark.kind], mark.utc_s && day(mark.utc_s), mark.tow && `tow ${mark.tow}`];
  const label = html(
    "span",
    html("b", nameOf(mark)),
    html("small", facts.filter(Boolean).join(" · ")),
  );
  return html("div.row", button([symbol(mark.kind), label], "show-mark", mark.id));
}
