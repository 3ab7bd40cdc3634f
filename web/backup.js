// A backup is the display's state, and restoring it is a scene.

import { command, save } from "./api.js";
import { button, card, h, outcome } from "./dom.js";
import { site } from "./site.js";
import { sentence } from "./words.js";

/** @param {string} id */
export function backupCard(id) {
  const note = outcome();
  const picker = h("input", { type: "file", accept: ".json,application/json", hidden: true, change: restore });

  function saveState() {
    const state = site.displays.get(id)?.state;
    save(`${id}.json`, new Blob([JSON.stringify(state, null, 2), "\n"], { type: "application/json" }));
    if (state?.status === "on") note.show("good", "Saved.");
    else note.show("", "Saved, but it isn't on: these are its last values, and restoring them switches it off.");
  }

  async function restore() {
    const file = picker.files?.[0];
    if (!file) return;
    note.show("busy", `Restoring ${file.name}…`);
    const result = await command(id, await file.text());
    picker.value = "";
    if (result.error) note.show("bad", sentence(result.error));
    else note.show("good", `Restored ${file.name}.`);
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
