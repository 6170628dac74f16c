// For the installer: each input's health and last lines, the daemon's own, and every value.

import { button, find, html, onAction, show } from "../dom.js";
import { absence, doubtOf, valueOf, whyOf } from "../readings.js";
import { get, installation } from "../server.js";
import { amount, duration } from "../units.js";
import { head, marked } from "./parts.js";

const SILENT_S = 10;

let lines = {};
let chosen = null;
let held = false;
let fetching = false;

onAction("choose-input", (name) => {
  [chosen, held] = [name, false];
  dispatchEvent(new Event("redraw"));
});
onAction("hold-lines", () => {
  held = !held;
  dispatchEvent(new Event("redraw"));
});

export function drawInputs({ link, snapshot }) {
  if (document.body.dataset.view !== "inputs") return;
  if (!snapshot.blank && !held) fetchLines();
  const health = !snapshot.blank && link.health;
  const names = installation.inputs;
  if (!names.includes(chosen)) chosen = names[0];
  const hold = button("Hold", "hold-lines", "", { class: "small", "aria-pressed": String(held) });
  show(
    find("#health"),
    html("div.card.links", head("Inputs"), inputs(names, health), health && daemon(health)),
    html(
      "div.card.raw",
      head(["Raw lines", html("small", chosen)], hold),
      html("div.lines", html("pre", rawLines())),
    ),
    html("div.card.values", head("All values"), html("div.scroll", values(snapshot))),
  );
}

const rawLines = () => (Object.hasOwn(lines, chosen) ? lines[chosen].join("\n") : "Nothing yet.");

async function fetchLines() {
  if (fetching) return;
  fetching = true;
  try {
    const fetched = await (await get("lines")).json();
    if (!held) lines = fetched;
    show(find("#health pre"), rawLines());
  } catch {
    // The link reports a daemon that has gone.
  } finally {
    fetching = false;
  }
}

function inputs(names, health) {
  if (!names.length) return html("p.unfitted", "none in the config");
  const row = (name) => {
    const input = health && Object.hasOwn(health.inputs, name) ? health.inputs[name] : null;
    const [state, words] = stateOf(input);
    const counts = input
      ? [input.lines_per_s.toFixed(1), input.used, input.ignored, input.rejected, input.reconnects]
      : Array(5).fill("—");
    return html(
      "tr",
      { "data-input": name },
      html("th", button(name, "choose-input", name, { "aria-pressed": String(name === chosen) })),
      html(`td.words.${state}`, words),
      counts.map((count) => html("td", count)),
    );
  };
  const titles = ["Lines/s", "Used", "Ignored", "Rejected", "Reconnects"];
  const top = html(
    "tr",
    html("th.words", "Input"),
    html("th.words", "State"),
    titles.map((title) => html("th", title)),
  );
  return html("table", html("thead", top), html("tbody", names.map(row)));
}

function stateOf(input) {
  if (!input) return ["idle", "—"];
  if (!input.connected) return ["lost", `Not connected${input.problem && `: ${input.problem}`}`];
  if (input.problem) return ["lost", input.problem];
  if (input.silent_s === null) return ["lost", "Nothing heard yet"];
  if (input.silent_s > SILENT_S) return ["lost", `Silent for ${duration(input.silent_s)}`];
  return input.rejected_per_s > 0.1 * input.lines_per_s
    ? ["lost", "Many bad lines"]
    : ["good", "OK"];
}

function daemon(health) {
  const size = (bytes) => {
    if (bytes === null) return "—";
    return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
  };
  const facts = {
    Running: duration(health.uptime_s),
    Clock: health.clock,
    Journal: size(health.journal_bytes),
    "Disk free": size(health.disk_free_bytes),
    Unsent: health.backlog,
    "Missed ticks": health.ticks_missed,
  };
  const problems = Object.entries(health.problems).filter(([, problem]) => problem);
  return [
    html(
      "div.facts",
      Object.entries(facts).map(([label, text]) =>
        html("div.fact", html("span", label), html("b", text)),
      ),
    ),
    problems.map(([output, problem]) => html("p.problem.lost", `${output}: ${problem}`)),
  ];
}

function values(snapshot) {
  const rows = Object.entries(installation.quantities)
    .filter(([name]) => name in snapshot.values)
    .map(([name, { label }]) => {
      const value = valueOf(snapshot, name);
      const { state, word } = value === null ? absence(snapshot, name) : { state: "known" };
      const doubt = doubtOf(snapshot, name);
      const why = doubt ? `Suspect: ${doubt}` : whyOf(snapshot, name);
      const remarks = [snapshot.sources[name], why].filter(Boolean).join(" · ");
      return html(
        "tr",
        html("th.words", label),
        html(`td.${state}`, word ?? marked(snapshot, [name], amount(name, value))),
        html("td.words.remark", remarks),
      );
    });
  return html("table", html("tbody", rows));
}
