// A display's controls, by section. All of it is drawn from what the display's info says.

import { call, post } from "../../bridge/api.js";
import { site, watch, whenVisible } from "../../bridge/site.js";
import { control } from "../../controls/control.js";
import { PAD_KEYS, remotePad } from "../../controls/pad.js";
import { card, fill, h, setText, sleep } from "../../ui/dom.js";
import { SECTIONS, statusOf } from "../../ui/words.js";
import { backupCard } from "../backup/backup.js";
import { scenesCard } from "./scenes.js";

/** The columns are fixed, so that a card doesn't jump when an error makes it longer. */
const COLUMNS = [["everyday", "remote", "windows"], ["picture", "geometry", "sound", "health"], ["setup"]];

/** @param {Summary} display A command waits for a warm-up, so that counts as on. */
const takesCommands = (display) => display.availability === "online" && display.state.power !== "OFF";

/** @param {Summary} display */
function hintFor(display) {
  if (display.verifying) return "Verify is changing its settings, and will put them back.";
  if (display.availability !== "online" || takesCommands(display)) return "";
  const status = statusOf(display) === "standby" ? "in standby" : statusOf(display);
  return `It is ${status}, so these are its last values. Switch it on to change them.`;
}

/**
 * @param {string} id
 * @param {Record<string, Setting>} settings
 * @param {AbortSignal} signal
 */
function draw(id, settings, signal) {
  const pad = remotePad(id, settings, signal);
  const hint = h("p", { class: "hint standby", role: "status" });
  /** @type {Map<string, ReturnType<typeof control>["update"]>} */
  const updates = new Map();
  /** @param {string} section */
  const cardFor = (section) => {
    /** @type {HTMLElement[]} */
    const rows = [];
    const buttons = [];
    for (const [key, setting] of Object.entries(settings)) {
      // The heading has the status.
      if (setting.section !== section || key === "status" || (pad && PAD_KEYS.has(key))) continue;
      const { element, update } = control(id, key, setting, signal);
      updates.set(key, update);
      if (setting.kind === "button") buttons.push(element);
      else rows.push(element);
      // Under the switch, so that this stays where it was pressed when the hint goes.
      if (key === "power") rows.push(hint);
    }
    if (section === "remote" && pad) rows.unshift(pad);
    if (buttons.length > 0) rows.push(h("div", { class: "line buttons" }, ...buttons));
    return rows.length > 0 && card(SECTIONS[section] ?? section, ...rows);
  };

  /** @param {Summary} display */
  function show(display) {
    const isLive = takesCommands(display) && !site.failure;
    setText(hint, hintFor(display));
    if (pad) pad.disabled = !isLive;
    for (const [key, update] of updates) if (key !== "power") update(display.state[key] ?? null, isLive);
    // A display that is silent may still hear Power On.
    const power = display.availability === "online" ? display.state.power : null;
    updates.get("power")?.(power ?? null, !site.failure);
  }
  return { columns: COLUMNS.map((column) => h("div", {}, ...column.map(cardFor))), show };
}

/**
 * The bridge reads all of a display's settings every few seconds, for as long as this keeps asking.
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function keepWatching(id, signal) {
  for (await whenVisible(); !signal.aborted; await whenVisible()) {
    await post(`displays/${id}/watch`).catch(() => {});
    await sleep(2000, signal);
  }
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function settingsTab(id, signal) {
  const cards = h("div", { class: "cards" });
  const backup = backupCard(id, signal);
  /** @type {Record<string, Setting>} */
  let settings = {};
  const scenes = scenesCard(id, () => settings, signal);
  scenes.hidden = true;
  /** @type {ReturnType<typeof draw> | undefined} */
  let drawn;

  function showValues() {
    const display = site.displays.get(id);
    if (display) drawn?.show(display);
  }

  // A monitor's inputs, or a model file, may have changed.
  async function redrawIfChanged() {
    /** @type {Detail | undefined} The page's own alert tells of a failure. */
    const detail = await call(`displays/${id}`, { signal }).catch(() => undefined);
    if (!detail || JSON.stringify(detail.info.settings) === JSON.stringify(settings)) return;
    settings = detail.info.settings;
    // A user's own model may have a setting of that name, and then has no saved scenes.
    scenes.hidden = "scene" in settings;
    const focused = document.activeElement?.id;
    drawn = draw(id, settings, signal);
    drawn.columns.at(-1)?.append(backup);
    fill(cards, ...drawn.columns);
    showValues();
    if (focused) document.getElementById(focused)?.focus();
  }

  watch(signal, (changed) => {
    showValues();
    if (changed.includes(id)) redrawIfChanged();
  });
  keepWatching(id, signal);
  return h("div", {}, scenes, cards);
}
