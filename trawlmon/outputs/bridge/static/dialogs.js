// Questions to the skipper, one at a time. No dialog is modal, so the alarm strip stays in reach.

import { find, html, onAction, press } from "./dom.js";

const dialog = find("#question");
const dialogs = [...document.querySelectorAll("dialog")];
const closeAll = () => dialogs.forEach((each) => each.close());
const guardCards = () => (find("main").inert = dialogs.some((each) => each.open));
let settle = () => {}; // ends the wait for the question on show

dialog.addEventListener("close", () => dialog.open || settle(false));
for (const each of dialogs) each.addEventListener("close", guardCards);
addEventListener("keydown", ({ key }) => key === "Escape" && closeAll());
onAction("explain", (reason) => tell("Why", reason));
find("nav").addEventListener("click", closeAll);

/** A question goes over the alarm list, and gives way when the list is asked for. */
export function open(which) {
  if (which !== dialog) dialog.close();
  if (!which.open) which.show();
  guardCards();
}

/**
 * Ask until `accept(text)` returns no complaint, or the skipper cancels. `field` gives the input's
 * attributes, and `others` more buttons as `{label: text to accept}`. Resolves to whether the
 * answer was accepted. A question asked while another waits on its `accept` gives way to it again.
 */
export function ask({ title, hint, field, unit, keypad, verb, others = {}, accept }) {
  const input = field && html("input", { "aria-label": title, autocomplete: "off", ...field });
  const complaint = html("p.complaint", { role: "alert" });
  const waiting = dialog.open && dialog.querySelector("form[inert]");
  const leave = (accepted) => {
    if (waiting) dialog.replaceChildren(waiting);
    else dialog.close();
    settle(accepted);
  };
  const send = async (text) => {
    form.inert = true;
    const refusal = await accept(text);
    form.inert = false;
    input?.focus();
    if (!form.isConnected) return; // another question has taken its place
    if (refusal) complaint.textContent = refusal;
    else leave(true);
  };
  const form = html(
    "form.sheet",
    html(
      "div.asking",
      html("h2", title),
      html("p", hint),
      input && html("label.entry", input, unit),
      accept && complaint,
      html(
        "div.buttons",
        press(verb ? "Cancel" : "Close", () => leave(false)),
        Object.entries(others).map(([label, text]) => press(label, () => send(text))),
        verb && html("button.primary", verb),
      ),
    ),
    keypad && keypadFor(input),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(input?.value.trim());
  });
  dialog.replaceChildren(form);
  open(dialog);
  input?.focus();
  input?.select();
  settle(false);
  return new Promise((resolve) => (settle = resolve));
}

export const tell = (title, hint) => ask({ title, hint });

// A touch panel has no keyboard.
function keypadFor(input) {
  const type = (text) => {
    const { selectionStart: start, selectionEnd: end } = input;
    input.setRangeText(text, text || start < end ? start : Math.max(start - 1, 0), end, "end");
  };
  const keys = [..."789456123.0"].map((digit) => press(digit, () => type(digit)));
  return html(
    "div.keypad",
    keys,
    press("Del", () => type("")),
  );
}
