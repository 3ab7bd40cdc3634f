// The keys that work the on-screen menu, laid out as on a remote control.

import { h } from "../ui/dom.js";
import { sender } from "./sender.js";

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
 * @param {string} id
 * @param {Record<string, Setting>} settings
 * @param {AbortSignal} signal
 */
export function remotePad(id, settings, signal) {
  if (settings.menu?.kind !== "button") return undefined;
  const { note, send } = sender(id, (keys) => keys.length === 1 && PAD_KEYS.has(keys[0]), signal);
  const keys = LAYOUT.map(([key = "", face, shortcut]) => {
    const setting = settings[key];
    if (setting?.kind !== "button") return h("span");
    const click = () => send(key, "PRESS", false);
    // A key with words on it is called by them, as by someone who speaks to the browser.
    const names = { id: `setting-${key}`, title: setting.name, "aria-label": !/\w/.test(face ?? "") && setting.name };
    return h("button", { type: "button", ...names, "aria-keyshortcuts": shortcut, click }, face);
  });
  const grid = h("div", { class: "pad", role: "group", "aria-label": "Menu keys" }, ...keys);
  grid.addEventListener("keydown", (event) => {
    const key = keys.find((each) => each.getAttribute("aria-keyshortcuts") === event.key);
    if (!key || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat) key.click();
  });
  return h("fieldset", { class: "remote" }, grid, note.element);
}
