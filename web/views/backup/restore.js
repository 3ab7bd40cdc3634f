// Restores a backup on one display or on several, after showing what that would change.

import { commandEach, messageOf, previewEach } from "../../bridge/api.js";
import { loadSettings, modelsOf } from "../../bridge/models.js";
import { nameOf, site } from "../../bridge/site.js";
import { idsByText, namesOf, skipsOf } from "../../ui/commands.js";
import { confirmed } from "../../ui/confirm.js";
import { button, h, tickBox } from "../../ui/dom.js";
import { counted, SECTIONS, sentence, shown } from "../../ui/words.js";

/** @typedef {Record<string, Value>} Backup */
/** @typedef {[id: string, preview: Preview][]} Previews */
/** @typedef {Record<string, Setting | undefined>} Settings */

/** A request takes little more, and no model's backup comes near it. */
const LARGEST_BACKUP = 14_000;

/**
 * It is a display's state, or the whole answer of the API's route for a backup.
 * @param {File} file
 * @returns {Promise<Backup>}
 */
async function readBackup(file) {
  if (file.size > LARGEST_BACKUP) throw new Error(`the file ${file.name} is too large to be a backup`);
  const json = await new Response(file).json().catch(() => undefined);
  if (json?.constructor !== Object) throw new Error(`the file ${file.name} isn't a backup, which is JSON in UTF-8`);
  return json.state?.constructor === Object ? json.state : json;
}

/**
 * @param {string} key
 * @param {Setting | undefined} setting
 * @param {Previews} previews
 */
function changeLine(key, setting, previews) {
  const changes = previews.flatMap(([, preview]) => preview.changes[key] ?? []);
  const [first] = changes;
  if (!first) return false;
  const [from, to] = [shown(first.from, setting?.unit), shown(first.to, setting?.unit)];
  const change = previews.length === 1 ? `${from} → ${to}` : `${to}, on ${counted(changes.length, "display")}`;
  return h("li", {}, `${setting?.name}: ${change}`);
}

/**
 * A tick box for each section. Values that look unchanged are sent too, since another source or mode has its own.
 * @param {Backup} backup
 * @param {Settings} settings
 * @param {Previews} previews
 */
function sectionChoices(backup, settings, previews) {
  const isTaken = (/** @type {string} */ key) => previews.some(([, { skipped }]) => !(key in skipped));
  const keys = Object.keys(backup).filter((key) => key !== "power" && backup[key] !== null && settings[key]?.writable);
  return Object.entries(SECTIONS).flatMap(([section, label]) => {
    const own = keys.filter((key) => settings[key]?.section === section);
    if (!own.some(isTaken)) return [];
    const { box, element } = tickBox(label, true);
    const lines = own.map((key) => changeLine(key, settings[key], previews)).filter(Boolean);
    const list = lines.length > 0 ? h("ul", {}, ...lines) : h("ul", {}, h("li", {}, "No change"));
    return [{ keys: own, box, element: h("div", { class: "section" }, element, list) }];
  });
}

/**
 * Nothing if no display would be switched.
 * @param {Previews} previews
 */
function powerChoice(previews) {
  const switched = previews.filter(([, { changes }]) => changes.power);
  const to = switched[0]?.[1].changes.power?.to;
  if (!to) return undefined;
  const whom = namesOf(switched.map(([id]) => id));
  const labels = { ON: `Switch on first: ${whom}`, OFF: `Switch off at the end: ${whom}` };
  const { box, element } = tickBox(labels[/** @type {"ON" | "OFF"} */ (to)] ?? `Switch on or off: ${whom}`, true);
  return { keys: ["power"], box, element: h("div", { class: "section" }, element), to };
}

/**
 * @param {Previews} previews
 * @param {Settings} settings
 */
function skipLines(previews, settings) {
  const skips = idsByText(previews, ({ skipped }) => skipsOf(skipped, settings));
  return [...skips].map(([skip, ids]) => h("p", { class: "hint skips" }, `Skipped on ${namesOf(ids)}. ${skip}`));
}

/**
 * @param {File} file
 * @param {string[]} ids
 */
async function restore(file, ids) {
  const backup = await readBackup(file);
  /** @type {Settings} */
  const settings = Object.assign({}, ...(await Promise.all(modelsOf(ids).map(loadSettings))));
  const previews = Object.entries(await previewEach(ids, backup));
  const power = powerChoice(previews);
  const choices = [...(power ? [power] : []), ...sectionChoices(backup, settings, previews)];
  if (choices.length === 0)
    throw new Error(`the file ${file.name} has no value that would be set, so nothing was restored`);

  const off = ids.filter((id) => site.displays.get(id)?.state.power === "OFF");
  const warning = h(
    "p",
    { class: "outcome", "data-mood": "bad" },
    `These are off, so their settings can't be changed: ${namesOf(off)}.`,
  );
  const change = () => (warning.hidden = off.length === 0 || (power?.to === "ON" && power.box.checked));
  change();
  const detail = h(
    "div",
    { change },
    !power && h("p", { class: "hint" }, "Nothing is switched on or off."),
    warning,
    ...choices.map(({ element }) => element),
    ...skipLines(previews, settings),
  );

  // What every display skips is sent too, so that the outcome names it.
  const unticked = () =>
    new Set([...(power ? [] : ["power"]), ...choices.flatMap(({ keys, box }) => (box.checked ? [] : keys))]);
  async function action() {
    if (choices.every(({ box }) => !box.checked)) throw new Error("tick what to restore");
    const left = unticked();
    const isWanted = (/** @type {string} */ key) => !left.has(key) && settings[key]?.writable !== false;
    const scene = Object.fromEntries(Object.entries(backup).filter(([key]) => isWanted(key)));
    await commandEach(ids, scene, `Restore of ${file.name}`, true);
  }
  const whom = ids.length === 1 ? nameOf(ids[0] ?? "") : counted(ids.length, "display");
  await confirmed({ question: `Restore ${file.name} on ${whom}?`, detail, yes: "Restore", isHarmless: true, action });
}

/**
 * A button, and the hidden field that it opens.
 * @param {() => string[]} displays
 * @param {ReturnType<typeof import("../../ui/dom.js").outcome>} note For what stops it before the question.
 * @param {string} [style]
 */
export function restoreButton(displays, note, style) {
  async function change() {
    const file = picker.files?.[0];
    note.show("", "");
    if (file) await restore(file, displays()).catch((error) => note.show("bad", sentence(messageOf(error))));
    picker.value = "";
  }
  /** @type {HTMLInputElement} */
  const picker = h("input", { type: "file", accept: ".json,.txt,application/json,text/plain", hidden: true, change });
  return [button("Restore…", () => picker.click(), style), picker];
}
