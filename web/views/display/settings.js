// A display's controls, by section. All of it is drawn from what the display's info says.

import { call, command, messageOf, post, save } from "../../bridge/api.js";
import { site, watch, whenVisible } from "../../bridge/site.js";
import { control } from "../../controls/control.js";
import { PAD_KEYS, remotePad } from "../../controls/pad.js";
import { errorLine } from "../../controls/sender.js";
import { button, card, fill, h, outcome, setText, sleep } from "../../ui/dom.js";
import { counted, SECTIONS, sentence, statusOf } from "../../ui/words.js";

// A backup is the display's state, and restoring it is a scene.

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
function backupCard(id, signal) {
  const note = outcome();
  const showError = errorLine(id, signal, note);
  const picker = h("input", {
    type: "file",
    accept: ".json,.txt,application/json,text/plain",
    hidden: true,
    change: restore,
  });
  let isReading = false;

  async function saveState() {
    if (isReading) return;
    isReading = true;
    note.show("busy", "Reading every setting…");
    try {
      /** @type {{fresh: boolean, state: Summary["state"]}} */
      const { fresh, state } = await call(`displays/${id}/backup`);
      save(`${id}.json`, new Blob([JSON.stringify(state, null, 2), "\n"], { type: "application/json" }));
      const warning = state.power === "OFF" ? " Restoring them switches it off." : "";
      if (fresh) note.show("good", "Saved.");
      else note.show("", `Saved, but it can't be read now, so these are its last values.${warning}`);
    } catch (error) {
      note.show("bad", sentence(messageOf(error)));
    }
    isReading = false;
  }

  async function restore() {
    const file = picker.files?.[0];
    if (!file) return;
    note.show("busy", `Restoring ${file.name}…`);
    const text = await file.text();
    picker.value = "";
    const result = await command(id, text);
    const count = Object.keys(result.data ?? {}).length;
    if (result.error) showError(result, []);
    else if (count === 0) note.show("bad", `${file.name} has no value that can be set, so nothing was restored.`);
    else if (result.status === "superseded") note.show("", "Newer commands took its place, so nothing was restored.");
    else note.show("good", `Restored ${file.name}: ${counted(count, "setting")}.`);
  }

  return card(
    "Backup",
    h("p", { class: "hint" }, "Every value in one file, for this display or another of its model."),
    h(
      "div",
      { class: "line" },
      button("Save a backup", saveState),
      button("Restore…", () => picker.click()),
      picker,
    ),
    note.element,
  );
}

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
  let drawnFrom = "";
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
    if (!detail || JSON.stringify(detail.info.settings) === drawnFrom) return;
    drawnFrom = JSON.stringify(detail.info.settings);
    const focused = document.activeElement?.id;
    drawn = draw(id, detail.info.settings, signal);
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
  return cards;
}
