// A display's controls, by section. All of it is drawn from what the display's info says.

import { call, command } from "./api.js";
import { backupCard } from "./backup.js";
import { control } from "./controls.js";
import { card, fill, h } from "./dom.js";
import { PAD_KEYS, remotePad } from "./pad.js";
import { site, watch } from "./site.js";

/** Each section's title. The columns are fixed, so that a card doesn't jump when an error makes it longer. */
const COLUMNS = [
  { everyday: "Everyday", remote: "Remote control", windows: "Picture in picture" },
  { picture: "Picture", geometry: "Size and position", sound: "Sound", health: "Health" },
  { setup: "Settings" },
];

/**
 * @param {string} id
 * @param {Record<string, Setting>} settings
 */
function draw(id, settings) {
  /** @type {Send} */
  const send = (scene) => command(id, scene);
  const pad = remotePad(settings, send);
  /** @type {Map<string, (value: Value) => void>} */
  const updates = new Map();
  /** @param {[string, string]} entry */
  const cardFor = ([section, title]) => {
    const rows = [];
    const buttons = [];
    for (const [key, setting] of Object.entries(settings)) {
      // The heading has the status.
      if (setting.section !== section || key === "status" || (pad && PAD_KEYS.has(key))) continue;
      const { element, update } = control(key, setting, send);
      updates.set(key, update);
      if (setting.kind === "button") buttons.push(element);
      else rows.push(element);
    }
    if (section === "remote" && pad) rows.unshift(pad);
    if (buttons.length > 0) rows.push(h("div", { class: "line buttons" }, ...buttons));
    return rows.length > 0 && card(title, ...rows);
  };
  return { columns: COLUMNS.map((column) => h("div", {}, ...Object.entries(column).map(cardFor))), updates };
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function settingsTab(id, signal) {
  const element = h("div", { class: "cards" });
  const backup = backupCard(id);
  let drawnFrom = "";
  /** @type {Map<string, (value: Value) => void>} */
  let updates = new Map();

  function showValues() {
    for (const [key, update] of updates) update(site.displays.get(id)?.state[key] ?? null);
  }

  // A monitor's inputs, or a model file, may have changed.
  async function redrawIfChanged() {
    /** @type {Detail | undefined} The page's own alert tells of a failure. */
    const detail = await call(`displays/${id}`, { signal }).catch(() => undefined);
    if (!detail || JSON.stringify(detail.info.settings) === drawnFrom) return;
    drawnFrom = JSON.stringify(detail.info.settings);
    const focused = document.activeElement?.id;
    const drawn = draw(id, detail.info.settings);
    updates = drawn.updates;
    drawn.columns.at(-1)?.append(backup);
    fill(element, ...drawn.columns);
    showValues();
    if (focused) document.getElementById(focused)?.focus();
  }

  watch(signal, (changed) => {
    if (!changed.includes(id)) return;
    showValues();
    redrawIfChanged();
  });
  return element;
}
