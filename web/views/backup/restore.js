// Restores a backup on one display or on several, after showing what that would change.

import { call, commandEach, messageOf, previewEach } from "../../bridge/api.js";
import { loadSettings, modelsOf } from "../../bridge/models.js";
import { nameOf, site } from "../../bridge/site.js";
import { idsByText, namesOf, skipsOf } from "../../ui/commands.js";
import { confirmed } from "../../ui/confirm.js";
import { button, h, outcome, tickBox } from "../../ui/dom.js";
import { counted, SECTIONS, sentence, shown } from "../../ui/words.js";

/** @typedef {Record<string, Value>} Backup */
/** @typedef {[id: string, preview: Preview][]} Previews */
/** @typedef {Record<string, Setting | undefined>} Settings */
/** @typedef {ReturnType<typeof outcome>} Note */

/** A larger selection would keep the user waiting, and is compared as it was last polled. */
const MOST_READ_FIRST = 30;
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
 * What any of these displays may be able to set. Whether one allows a guarded setting is left to the preview.
 * @param {string[]} ids
 * @returns {Promise<Settings>}
 */
async function settableIn(ids) {
  const models = await Promise.all(modelsOf(ids).map(loadSettings));
  return Object.fromEntries(
    models.flatMap((each) => Object.entries(each)).filter(([, { writable, guarded }]) => writable || guarded),
  );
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
  const keys = Object.keys(backup).filter((key) => key !== "power" && backup[key] !== null);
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
 * What becomes of the power. It starts as the backup has it, and says which displays that switches.
 * @param {string[]} ids
 * @param {Previews} previews
 */
function powerChoice(ids, previews) {
  const wanted = previews.find(([, { changes }]) => changes.power)?.[1].changes.power?.to;
  const labels = { "": "Leave as it is", ON: "Switch on first", OFF: "Switch off at the end" };
  const options = Object.entries(labels).map(([value, label]) =>
    h("option", { value, selected: value === wanted }, label),
  );
  const select = h("select", { id: "restore-power", change: explain }, ...options);
  const [switched, warning] = [outcome(), outcome()];

  function explain() {
    const { value } = select;
    const powerOf = (/** @type {string} */ id) => site.displays.get(id)?.state.power;
    const others = value ? ids.filter((id) => powerOf(id) !== value) : [];
    const off = value === "ON" ? [] : ids.filter((id) => powerOf(id) === "OFF");
    switched.show(
      "",
      others.length > 0
        ? `This switches ${value.toLowerCase()}: ${namesOf(others)}.`
        : "Nothing is switched on or off.",
    );
    warning.show("bad", off.length > 0 ? `These are off, so their settings can't be changed: ${namesOf(off)}.` : "");
  }
  explain();
  const label = h("label", { for: select.id }, "Power");
  return { select, element: h("div", { class: "field" }, label, select, switched.element, warning.element) };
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
 * @param {Note} note
 */
async function restore(file, ids, note) {
  const backup = await readBackup(file);
  const isRead = ids.length <= MOST_READ_FIRST;
  note.show("busy", "Reading the present values…");
  if (isRead) await Promise.allSettled(ids.map((id) => call(`displays/${id}/backup`)));
  const settings = await settableIn(ids);
  const previews = Object.entries(await previewEach(ids, backup));
  note.show("", "");
  const power = powerChoice(ids, previews);
  const sections = sectionChoices(backup, settings, previews);
  if (sections.length === 0 && !power.select.value)
    throw new Error(`the file ${file.name} has no value that would be set, so nothing was restored`);

  const detail = h(
    "div",
    {},
    !isRead &&
      h("p", { class: "hint" }, "This compares with their last polls, so a very recent change may be missing."),
    power.element,
    ...sections.map(({ element }) => element),
    ...skipLines(previews, settings),
  );
  async function action() {
    const keys = sections.flatMap(({ keys, box }) => (box.checked ? keys : []));
    const scene = Object.fromEntries(keys.map((key) => [key, backup[key] ?? null]));
    if (power.select.value) scene.power = power.select.value;
    if (Object.keys(scene).length === 0) throw new Error("tick what to restore");
    await commandEach(ids, scene, `Restore of ${file.name}`, true);
  }
  const whom = ids.length === 1 ? nameOf(ids[0] ?? "") : counted(ids.length, "display");
  await confirmed({ question: `Restore ${file.name} on ${whom}?`, detail, yes: "Restore", isHarmless: true, action });
}

/**
 * A button, and the hidden field that it opens.
 * @param {() => string[]} displays
 * @param {Note} note For what stops it before the question.
 * @param {string} [style]
 */
export function restoreButton(displays, note, style) {
  async function change() {
    const file = picker.files?.[0];
    // Choosing the same file again is then a change too.
    picker.value = "";
    note.show("", "");
    if (file) await restore(file, displays(), note).catch((error) => note.show("bad", sentence(messageOf(error))));
  }
  /** @type {HTMLInputElement} */
  const picker = h("input", { type: "file", accept: ".json,.txt,application/json,text/plain", hidden: true, change });
  return [button("Restore…", () => picker.click(), style), picker];
}
