// Commands for the displays that are selected in the list.

import { call, commandEach } from "../../bridge/api.js";
import { endOfFailure, site, watch } from "../../bridge/site.js";
import { isRisky, widgetFor } from "../../controls/widgets.js";
import { ARMING_TIME, confirmed } from "../../ui/confirm.js";
import { button, fill, h, outcome, setText } from "../../ui/dom.js";
import { counted, ended, SECTIONS, sentence } from "../../ui/words.js";
import { byText } from "./sorting.js";

// One setting for several displays, chosen with the same widget as for one. Only its button sends anything.

/** @type {Map<string, Record<string, Setting>>} By model. Empty while they are asked for. */
const models = new Map();
watch(new AbortController().signal, (_changed, isWhole) => isWhole && models.clear());

/** @param {Setting} setting Power has its own buttons, and the rest is for one display at a time. */
const isShared = (setting) =>
  setting.writable && setting.kind !== "secret" && setting.role !== "power" && !isRisky(setting);

/**
 * What the displays have between them. Numbers with different ranges become a share of each.
 * @param {Setting[]} settings
 * @returns {Setting & {isShare: boolean}}
 */
function merged(settings) {
  const first = /** @type {Setting} */ (settings[0]);
  const isShare = settings.some(({ min, max, step }) => min !== first.min || max !== first.max || step !== first.step);
  const options = [...new Set(settings.flatMap((setting) => setting.options ?? []))];
  return { ...first, options, isShare, ...(isShare && { min: 0, max: 100, step: 1, unit: "%" }) };
}

/**
 * @param {Set<string>} selected
 * @param {(ids: string[], scene: Record<string, Value>) => void} send
 * @param {() => void} chosen Called when a person chooses a setting or a value.
 */
function sharedSetting(selected, send, chosen) {
  const keys = h("select", { "aria-label": "Setting", change: () => (chosen(), update()) });
  const place = h("div", { class: "widget", role: "group", "aria-label": "Value" });
  const apply = button("", () => send(targets(), { [keys.value]: setting?.isShare ? `${value}%` : value }), "primary");
  /** @type {ReturnType<typeof merged> | undefined} */
  let setting;
  /** @type {Value} */
  let value = null;
  let listed = "";
  let drawn = "";

  const modelOf = (/** @type {string} */ id) => site.displays.get(id)?.model ?? "";
  /** Those that have the setting, and the option. */
  const targets = () =>
    [...selected].filter((id) => {
      const own = models.get(modelOf(id))?.[keys.value];
      if (!own || own.kind !== setting?.kind || !isShared(own)) return false;
      return own.kind !== "select" || value === null || own.options?.includes(String(value));
    });

  /** @param {string} model */
  function settingsOf(model) {
    if (!models.has(model)) {
      models.set(model, {});
      const take = (/** @type {Detail["info"]} */ { settings }) => (models.set(model, settings), update());
      call(`models/${model}`).then(take, () => models.delete(model));
    }
    return Object.entries(models.get(model) ?? {}).filter(([, each]) => isShared(each));
  }

  /** @param {[string, Setting][]} entries */
  function listKeys(entries) {
    const byKey = new Map(entries);
    if (listed === `${[...byKey.keys()]}.`) return;
    listed = `${[...byKey.keys()]}.`;
    const former = keys.value;
    const sections = Object.entries(SECTIONS).map(([section, label]) => {
      const options = [...byKey]
        .filter(([, each]) => each.section === section)
        .map(([key, { name }]) => h("option", { value: key, selected: key === former }, name));
      return options.length > 0 && h("optgroup", { label }, ...options);
    });
    fill(keys, h("option", { value: "" }, "Change a setting…"), ...sections);
  }

  function drawWidget() {
    if (drawn === JSON.stringify([keys.value, setting])) return;
    drawn = JSON.stringify([keys.value, setting]);
    value = setting?.kind === "button" ? "PRESS" : null;
    if (!setting || setting.kind === "button") return fill(place);
    /** @param {Value} wanted */
    const choose = (wanted) => {
      widget.show?.((value = wanted));
      chosen();
      update();
    };
    const widget = widgetFor(setting, "shared", choose);
    widget.show?.(null);
    fill(place, ...widget.parts);
    place.querySelector("#shared")?.setAttribute("aria-label", setting.name);
  }

  function update() {
    const entries = [...new Set([...selected].map(modelOf))].sort().flatMap(settingsOf);
    listKeys(entries);
    // One model's switch may be another's button.
    const same = entries.filter(([key]) => key === keys.value).map(([, each]) => each);
    const kind = (same.find((each) => each.kind !== "button") ?? same[0])?.kind;
    setting = kind && merged(same.filter((each) => each.kind === kind));
    drawWidget();
    const count = targets().length;
    place.hidden = !place.firstChild;
    apply.hidden = !setting;
    apply.disabled = value === null || count === 0;
    const share = count < selected.size ? `${count} of ` : "";
    setText(apply, `${kind === "button" ? "Press" : "Set"} on ${share}${counted(selected.size, "display")}`);
  }
  return { element: h("div", { class: "line shared" }, keys, place, apply), update };
}

/** @param {string[]} ids */
function namesOf(ids) {
  const names = ids
    .map((id) => site.displays.get(id)?.name ?? id)
    .sort(byText)
    .slice(0, 5);
  return names.join(", ") + (ids.length > names.length ? ` and ${ids.length - names.length} more.` : ".");
}

/**
 * @param {Set<string>} selected
 * @param {object} list
 * @param {() => void} list.clear
 * @param {(results: Record<string, Result>, keys: string[]) => void} list.showResults Puts each failure in its row.
 */
export function selectionBar(selected, list) {
  const note = outcome();
  let newest = 0;
  /** @type {{id: string, error: string, isOver: () => boolean}[]} Those that the note tells of. */
  let failures = [];
  let ofAll = "";
  let isArmed = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let arming;

  /**
   * @param {string[]} ids
   * @param {Record<string, Value>} scene
   */
  async function send(ids, scene) {
    const turn = ++newest;
    note.show("busy", `Waiting for ${counted(ids.length, "display")}…`);
    list.showResults({}, []);
    failures = [];
    const results = await commandEach(ids, scene);
    if (turn < newest) return;
    list.showResults(results, Object.keys(scene));
    const count = (/** @type {string} */ status) =>
      Object.values(results).filter((result) => result.status === status).length;
    ofAll = `of ${counted(ids.length, "display")}`;
    failures = Object.entries(results).flatMap(([id, result]) =>
      result.error ? [{ id, error: result.error, isOver: endOfFailure(id, result, Object.keys(scene)) }] : [],
    );
    if (failures.length > 0) showFailures();
    else if (count("ok") < ids.length)
      note.show("", `Done on ${count("ok")} ${ofAll}. The others got a newer command.`);
    else note.show("good", `Done on ${counted(ids.length, "display")}.`);
    update();
  }

  function showFailures() {
    // A search may hide their rows.
    const causes = new Set(failures.map(({ error }) => error));
    const why = causes.size === 1 ? ended(sentence([...causes].join())) : "Their rows say why.";
    note.show("bad", `Failed on ${failures.length} ${ofAll}: ${namesOf(failures.map(({ id }) => id))} ${why}`);
  }

  async function switchOff() {
    const ids = [...selected];
    const texts = {
      question: `Switch off ${counted(ids.length, "display")}?`,
      detail: namesOf(ids),
      yes: "Switch them off",
    };
    if (ids.length === 1 || (await confirmed(texts))) send(ids, { power: "OFF" });
  }

  /** It would pass for the outcome of what is being chosen now. */
  function dropOutcome() {
    failures = [];
    if (note.element.dataset.mood !== "busy") note.show("", "");
  }

  /** The bar may come up under a finger, between the two halves of a double tap. */
  function disarm() {
    isArmed = false;
    clearTimeout(arming);
    arming = setTimeout(() => ((isArmed = true), update()), ARMING_TIME);
  }

  function close() {
    newest += 1;
    note.show("", "");
    list.showResults({}, []);
    list.clear();
  }

  const count = h("strong");
  const on = button("", () => send([...selected], { power: "ON" }), "primary");
  const off = button("", switchOff);
  const setting = sharedSetting(selected, send, dropOutcome);
  const actions = h("fieldset", { class: "line", hidden: true }, on, off, setting.element);
  const element = h(
    "section",
    { class: "card selection", "aria-label": "Selection" },
    h("div", { class: "line spread" }, count, button("Clear", close, "quiet")),
    actions,
    note.element,
  );

  function update() {
    const before = failures.length;
    failures = failures.filter(({ isOver }) => !isOver());
    if (failures.length < before) (failures.length > 0 ? showFailures : dropOutcome)();
    if (actions.hidden && selected.size > 0) disarm();
    element.hidden = selected.size === 0 && note.element.textContent === "";
    actions.hidden = selected.size === 0;
    actions.disabled = !isArmed || site.failure !== "";
    setText(count, `${counted(selected.size, "display")} selected`);
    setText(on, `Switch on ${selected.size}`);
    setText(off, `Switch off ${selected.size}`);
    setting.update();
  }
  return { element, update, dropOutcome };
}
