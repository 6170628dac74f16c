// The form for a tow's catch, note and gear. What is typed stays in this browser until it is saved.

import { html, press, show } from "../../dom.js";
import { head } from "../../panels/parts.js";
import { sentence } from "../../units.js";
import { about, get, post } from "../api.js";
import { figureOf, weight } from "../figures.js";

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** The kilograms that were typed, or an Error that says how to type them. */
export function kilograms(typed) {
  const text = typed.replace(/\s*kg$/i, "").replace(/(?<=\d)\s(?=\d{3}(?!\d))/g, "");
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) {
    const [whole, small] = [text.replace(/[.,]/, ""), Number(text.replace(",", "."))];
    const decimal = small.toFixed(2).replace(/\.?0+$/, "");
    throw new Error(`“${typed}” can be read in two ways. Write ${whole} or ${decimal}.`);
  }
  const mass = /^\d*[.,]?\d+$/.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (mass >= 0) return mass;
  throw new Error("Write the weight in kilograms, such as 1200 or 12.5.");
}

/** A tow's entry as the form holds it. A fourth decimal keeps 1.234 kg from reading as thousands. */
const typedOf = (tow) => ({
  catch: tow.catch.map(({ species, mass_kg: mass }) => [
    species,
    String(mass).replace(/^[1-9]\d*\.\d{3}$/, "$&0"),
  ]),
  note: tow.note,
  gear: tow.gear,
});

export class EntryForm {
  #rows = html("div.catches");
  #note = html("textarea", { name: "note", rows: 2 });
  #gear = html("input", { name: "gear", list: "gears", autocomplete: "off" });
  #lists = html("div", { hidden: "" });
  #total = html("p.total");
  #news = html("p.news", { role: "status" });
  #discard = press("Discard", () => this.#reset());
  #save = html("button.primary", "Save");
  #fields;
  #written = html("div.written");
  #path;
  #onSaved;
  #tow = null;
  #followed = null;
  #base = null; // the entry that the typing began from

  constructor(path, onSaved) {
    [this.#path, this.#onSaved] = [path, onSaved];
    const add = press("Add a species", () => this.#addRow().firstChild.focus());
    this.#fields = html(
      "fieldset",
      this.#rows,
      html("div.buttons.adding", add),
      html("label.field", "Note", this.#note),
      html("label.field", "Gear", this.#gear),
      html("div.buttons", this.#news, this.#discard, this.#save),
    );
    const parts = [head("Catch", this.#total), this.#fields, this.#written, this.#lists];
    this.element = html("form.card.catch", parts);
    this.element.addEventListener("input", () => this.#changed());
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#submit();
    });
    this.#suggest();
  }

  /** Call with each new state of the tow. Fields that nobody has touched here follow it. */
  follow(tow) {
    // A redraw just after saving would bring back the entry from before.
    if (tow === this.#followed) return;
    const first = !this.#tow;
    this.#tow = this.#followed = tow;
    const edits = first ? this.#draft : this.#edits;
    if (!same(typedOf(tow), this.#base)) {
      this.#base = typedOf(tow);
      this.#fill({ ...this.#base, ...edits });
    }
    const [mass, fuel] = ["catch_kg", "fuel_per_catch_m3_kg"].map((name) => figureOf(tow, name));
    const known = [mass, fuel].filter(({ text }) => text !== null);
    const words = ({ text, unit, remark }) => `${text}\u00a0${unit}${remark && "*"}`;
    show(this.#total, known.map(words).join(" · "));
    this.#fields.hidden = Boolean(about.read_only);
    show(this.#written, about.read_only && readOnly(tow));
  }

  get #typed() {
    const rows = this.#inputs.map((inputs) => inputs.map(({ value }) => value.trim()));
    const [note, gear] = [this.#note, this.#gear].map(({ value }) => value.trim());
    return { catch: rows.filter((row) => row.some(Boolean)), note, gear };
  }

  get #inputs() {
    return [...this.#rows.children].map((row) => [...row.querySelectorAll("input")]);
  }

  /** Only these are sent, so that another screen's note is not undone by this one's catch. */
  get #edits() {
    const typed = Object.entries(this.#typed);
    return Object.fromEntries(typed.filter(([name, value]) => !same(value, this.#base[name])));
  }

  // Ashore, one address may serve one journal after another.
  get #draftKey() {
    return `trawlmon entry ${this.#tow.vessel} ${this.#tow.start_utc_s}`;
  }

  // A kiosk may forbid storage. The typing then lasts until the view is left.
  get #draft() {
    try {
      return JSON.parse(localStorage.getItem(this.#draftKey));
    } catch {
      return null;
    }
  }

  #changed() {
    const edits = this.#edits;
    const dirty = Object.keys(edits).length > 0;
    try {
      if (dirty) localStorage.setItem(this.#draftKey, JSON.stringify(edits));
      else localStorage.removeItem(this.#draftKey);
    } catch {}
    this.#discard.hidden = this.#save.disabled = !dirty;
    for (const input of this.#inputs.flat()) input.ariaInvalid = null;
    show(this.#news, dirty && "Not saved yet");
  }

  #fill(typed) {
    if (!this.#rows.children.length || !same(typed.catch, this.#typed.catch)) {
      this.#rows.replaceChildren();
      for (const row of typed.catch.length ? typed.catch : [undefined]) this.#addRow(row);
    }
    if (typed.note !== this.#typed.note) this.#note.value = typed.note;
    if (typed.gear !== this.#typed.gear) this.#gear.value = typed.gear;
    this.#changed();
  }

  #reset() {
    this.#base = typedOf(this.#tow);
    this.#fill(this.#base);
  }

  #addRow([species, mass] = []) {
    const input = (label, value, more) =>
      html("input", {
        "aria-label": label,
        placeholder: label,
        value,
        autocomplete: "off",
        ...more,
      });
    const remove = () => {
      row.remove();
      this.#changed();
    };
    const row = html(
      "div",
      input("Species", species, { list: "species" }),
      input("Weight", mass, { inputmode: "decimal" }),
      html("span", "kg"),
      press("×", remove, { "aria-label": "Remove this species" }),
    );
    return this.#rows.appendChild(row);
  }

  /** The rows as the logbook takes them. An Error names the `input` at fault. */
  #catch() {
    return this.#inputs.flatMap(([name, weight]) => {
      const [species, typed] = [name.value.trim(), weight.value.trim()];
      if (!species && !typed) return [];
      try {
        if (!species) throw new Error("Name the species.");
        return [{ species, mass_kg: kilograms(typed) }];
      } catch (error) {
        throw Object.assign(error, { input: species ? weight : name });
      }
    });
  }

  async #submit() {
    try {
      const entry = this.#edits;
      entry.catch &&= this.#catch();
      this.#fields.disabled = true;
      show(this.#news, "Saving…");
      this.#tow = await post(this.#path, entry);
      this.#reset();
      show(this.#news, "Saved");
      this.#onSaved();
      this.#suggest();
    } catch ({ message, input }) {
      show(this.#news, html("span.lost", `Not saved. ${sentence(message)}`));
      input?.setAttribute("aria-invalid", true);
      input?.focus();
    }
    this.#fields.disabled = false;
  }

  async #suggest() {
    // The form works as well without suggestions.
    const { gears = [], species = [] } = await get("gears").catch(() => ({}));
    const list = (id, names) =>
      html(
        "datalist",
        { id },
        names.map((value) => html("option", { value })),
      );
    show(
      this.#lists,
      list("species", species),
      list(
        "gears",
        gears.map(({ gear }) => gear),
      ),
    );
  }
}

function readOnly(tow) {
  const row = ({ species, mass_kg: mass }) =>
    html("tr", html("th.words", species), html("td", weight(mass).join("\u00a0")));
  return [
    tow.catch.length
      ? html("table", html("tbody", tow.catch.map(row)))
      : html("p", "None entered."),
    tow.note && html("p.prose", tow.note),
    html("p.idle", `Read only: ${about.read_only}`),
  ];
}
