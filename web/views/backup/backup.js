// A display's backup: its state in a file.

import { call, messageOf, save } from "../../bridge/api.js";
import { site, watch } from "../../bridge/site.js";
import { batchReports } from "../../ui/commands.js";
import { button, card, h, outcome } from "../../ui/dom.js";
import { listed, sentence } from "../../ui/words.js";
import { restoreButton } from "./restore.js";

/**
 * Reads the display first, if it is on.
 * @param {string} id
 */
export async function readState(id) {
  /** @type {{fresh: boolean, state: Summary["state"]}} */
  const { fresh, state } = await call(`displays/${id}/backup`);
  /** @type {Detail} Reading may have shown what it can't report. */
  const { info } = await call(`displays/${id}`);
  const settable = Object.entries(info.settings).filter(([key, { writable }]) => writable && key in state);
  return { fresh, state, settable };
}

/**
 * @param {string} id
 * @returns {Promise<["" | "good", string]>} What to say of it.
 */
async function saveBackup(id) {
  const { fresh, state, settable } = await readState(id);
  const namesWhere = (/** @type {(value: Value | undefined, setting: Setting) => boolean} */ test) =>
    settable.filter(([key, setting]) => test(state[key], setting)).map(([, { name }]) => name);
  const missing = namesWhere((value) => value === null);
  const lastSent = namesWhere((value, { readable }) => value !== null && !readable);
  if (!fresh && missing.length > settable.length / 2)
    throw new Error("nothing was saved, since its settings can be read only while it is on. Switch it on first");

  save(`${id}.json`, new Blob([JSON.stringify(state, null, 2), "\n"], { type: "application/json" }));
  const caveats = [
    !fresh && "It can't be read now, so these are its last values.",
    missing.length > 0 && `These couldn't be read, and are missing: ${listed(missing)}.`,
    lastSent.length > 0 && `These are the last values sent, since it can't report them: ${listed(lastSent)}.`,
  ].filter(Boolean);
  return [caveats.length > 0 ? "" : "good", [`Saved as ${id}.json.`, ...caveats].join(" ")];
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function backupCard(id, signal) {
  const note = outcome();
  const reports = batchReports();
  watch(signal, () => {
    const last = site.displays.get(id)?.outcomes.find(({ batch }) => batch?.is_restore);
    // Of a restore on several displays, this is the part of one.
    reports.show(last?.batch ? [[[id, { ...last, batch: { ...last.batch, size: 1 } }]]] : []);
  });

  async function begin() {
    if (note.element.dataset.mood === "busy") return;
    note.show("busy", "Reading its settings…");
    await saveBackup(id).then(
      (said) => note.show(...said),
      (error) => note.show("bad", sentence(messageOf(error))),
    );
  }

  return card(
    "Backup",
    h("p", { class: "hint" }, "Its settings in one file, for this display or another."),
    h("div", { class: "line" }, button("Save a backup", begin), ...restoreButton(() => [id], note)),
    note.element,
    reports.element,
  );
}
