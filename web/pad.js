// The keys that work the on-screen menu, laid out as on a remote control.

import { sendFrom } from "./controls.js";
import { h, outcome } from "./dom.js";

/** Row by row: the setting, its face, and the key of the keyboard that presses it. */
const LAYOUT = [
  ["menu", "Menu", "m"],
  ["up", "▲", "ArrowUp"],
  ["resync", "Auto"],
  ["left", "◀︎", "ArrowLeft"],
  ["enter", "OK"],
  ["right", "▶︎", "ArrowRight"],
  ["volume_down", "Vol −", "-"],
  ["down", "▼", "ArrowDown"],
  ["volume_up", "Vol +", "+"],
];

export const PAD_KEYS = new Set(LAYOUT.map(([key]) => key));

/**
 * Nothing for a display with no menu keys.
 * @param {Record<string, Setting>} settings
 * @param {Send} send
 */
export function remotePad(settings, send) {
  if (settings.menu?.kind !== "button") return undefined;
  const note = outcome();
  const keys = LAYOUT.map(([key = "", face, shortcut]) => {
    const setting = settings[key];
    if (setting?.kind !== "button") return h("span");
    const click = () => sendFrom(send, { [key]: "PRESS" }, element, note);
    const names = { id: `setting-${key}`, title: setting.name, "aria-label": setting.name };
    return h("button", { type: "button", ...names, "aria-keyshortcuts": shortcut, click }, face);
  });
  const grid = h("div", { class: "pad", role: "group", "aria-label": "Menu keys" }, ...keys);
  grid.addEventListener("keydown", (event) => {
    const key = keys.find((each) => each.getAttribute("aria-keyshortcuts") === event.key);
    if (!key || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat) key.click();
  });
  /** @type {HTMLElement} */
  const element = h("div", { class: "remote" }, grid, note.element);
  return element;
}
