// A backup is the display's state, and restoring it is a scene.

import { call, command, messageOf, save } from "./api.js";
import { button, card, h, outcome } from "./dom.js";
import { errorLine } from "./sender.js";
import { counted, sentence } from "./words.js";

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function backupCard(id, signal) {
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
