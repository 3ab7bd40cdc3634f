// One setting for several displays, chosen with the same widget as for one. Only its button sends anything.

import { call } from "./api.js";
import { button, fill, h, setText } from "./dom.js";
import { site, watch } from "./site.js";
import { isRisky, widgetFor } from "./widgets.js";
import { counted, SECTIONS } from "./words.js";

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
export function sharedSetting(selected, send, chosen) {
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
