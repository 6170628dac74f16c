// The form for a new mark or an old one. It stands beside the map, so a tap can still place it.

import { ask } from "../../dialogs.js";
import { button, html } from "../../dom.js";
import { position } from "../../units.js";
import { about, post } from "../api.js";
import { icon, L } from "./leaflet.js";
import { near, placeOf, typedPlace } from "./places.js";
import { KINDS, nameOf, symbol } from "./words.js";

const HINT = "Tap the chart, or type it as 60 12.34 N 3 59.50 W.";
const MEANINGS = {
  snag: "Gear came fast here. Warns when the net heads for it.",
  hazard: "A wreck or foul ground. Warns when the net heads for it.",
  mark: "Only shown. Gives no warning.",
};

/**
 * `mark` has an `id` if it is stored. `done(saved)` is called with the mark as it is now stored,
 * with null if it was deleted, or with nothing. Returns `{form, moveTo(place), close()}`.
 */
export function editMark({ map, ship }, mark, done) {
  let [place, kind, made] = [null, mark.kind ?? "hazard", {}];
  const pin = L.marker([0, 0], { icon: icon("draft"), interactive: false, keyboard: false });
  const input = (name, attributes) => html("input", { name, autocomplete: "off", ...attributes });
  const where = input("position", { spellcheck: "false", autocapitalize: "characters" });
  const name = input("name", { value: mark.name, maxlength: 80 });
  const note = html("textarea", { name: "note", rows: 2, maxlength: 2000 }, mark.note);
  const [reading, meaning] = [html("p.idle", HINT), html("p.idle")];
  const complaint = html("p.complaint", { role: "alert" });
  const kinds = Object.entries(KINDS).map(([each, label]) =>
    button([symbol(each), label], "kind", each),
  );
  const form = html(
    "form.card.mark-form",
    html("div.head", html("h2", mark.id ? "Edit mark" : "New mark")),
    html("label.field", html("span", "Position"), where),
    reading,
    about.live &&
      html("div.even", button("At the ship", "at", ""), button("At the net", "at", "net_")),
    html("label.field", html("span", "Name"), name),
    html("div.even", { role: "group", "aria-label": "Kind" }, kinds),
    meaning,
    html("label.field", html("span", "Note"), note),
    complaint,
    html(
      "div.buttons",
      mark.id && button("Delete", "delete"),
      button("Cancel", "cancel"),
      html("button.primary", "Save"),
    ),
  );

  function put(at, when = {}) {
    [place, made] = [at, when];
    complaint.textContent = "";
    if (!place) return pin.remove();
    pin.setLatLng(near(place, map.getCenter().lng)).addTo(map);
    if (!map.getBounds().contains(pin.getLatLng())) map.panTo(pin.getLatLng(), { animate: false });
  }

  function moveTo(at, when) {
    put(at, when);
    where.value = position(...at);
    reading.textContent = HINT;
  }

  async function save() {
    // The field shows a rounded position, so it is read only if it was typed in.
    const [latitude_deg, longitude_deg] = place ?? typedPlace(where.value);
    const said = { kind, name: name.value, note: note.value, latitude_deg, longitude_deg };
    if (mark.id) return post(`marks/${mark.id}`, said);
    const time = ship?.snapshot ? Date.parse(ship.snapshot.time) : Date.now();
    return post("marks", { ...said, utc_s: Math.floor(time / 1000), ...made });
  }

  const actions = {
    kind(chosen) {
      kind = chosen;
      for (const each of kinds) each.ariaPressed = each.dataset.argument === kind;
      meaning.textContent = MEANINGS[kind];
    },
    at(prefix) {
      if (ship.place(prefix)) moveTo(ship.place(prefix), { in_tow: true });
      else complaint.textContent = `The ${prefix ? "net" : "ship"}’s position is not known now.`;
    },
    async delete() {
      const deleted = await ask({
        title: `Delete ${nameOf(mark)}?`,
        hint: mark.kind === "mark" ? "This cannot be undone." : "It will no longer be warned of.",
        verb: "Delete",
        accept: () =>
          post(`marks/${mark.id}/remove`, {}).then(
            () => "",
            (error) => error.message,
          ),
      });
      if (deleted) done(null);
    },
    cancel: () => done(),
  };

  form.addEventListener("click", ({ target }) => {
    const data = target.closest("[data-action]")?.dataset;
    if (data) actions[data.action](data.argument);
  });
  where.addEventListener("input", () => {
    put(null);
    try {
      reading.textContent = `Read as ${position(...typedPlace(where.value))}`;
    } catch {
      reading.textContent = HINT;
    }
  });
  where.addEventListener("change", () => {
    try {
      put(typedPlace(where.value));
    } catch {} // saving says what is wrong
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    form.inert = true;
    try {
      done(await save());
    } catch (error) {
      complaint.textContent = error.message;
      complaint.scrollIntoView({ block: "center" });
    }
    form.inert = false;
  });

  actions.kind(kind);
  if (placeOf(mark)) moveTo(placeOf(mark));
  return { form, moveTo, close: () => (pin.remove(), form.remove()) };
}
