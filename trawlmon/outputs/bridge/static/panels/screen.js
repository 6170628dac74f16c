// This screen's own choices, on either page: the light buttons and their card in the settings.

import { button, find, html, onAction } from "../dom.js";
import { CHOICES, prefer, preferences } from "../preferences.js";
import { choice, head } from "./parts.js";

for (const name of [...Object.keys(CHOICES), "token"]) {
  onAction(name, (value) => prefer(name, value));
}
onAction("next-palette", () => {
  const palettes = Object.keys(CHOICES.palette);
  prefer("palette", palettes[(palettes.indexOf(preferences.palette) + 1) % palettes.length]);
});
onAction("dim", () => {
  const levels = Object.keys(CHOICES.brightness);
  prefer("brightness", levels[Math.max(levels.indexOf(preferences.brightness) - 1, 0)]);
});

export function drawLight() {
  document.documentElement.dataset.palette = preferences.palette;
  document.documentElement.style.setProperty("--brightness", preferences.brightness / 100);
  find("#undim").hidden = preferences.brightness === "100";
}

export function screenSettings({ sound, token }) {
  const own = (label, name) => setting(label, choice(name, CHOICES[name], preferences[name]));
  const kept = preferences.token
    ? button("Forget it", "token", "")
    : "Asked for at the first change";
  return html(
    "div.card",
    head("This screen"),
    own("Palette", "palette"),
    own("Brightness", "brightness"),
    own("Lengths", "length"),
    own("Forces", "force"),
    sound && setting("Sound", button("Test", "test-sound")),
    token && setting("Token", kept),
  );
}

export const setting = (label, ...controls) => html("div.setting", html("h3", label), controls);
