// One setting or scene for several displays, chosen with the same widget as for one. Only its button sends anything.

import { modelsOf, settingsOf } from "../../bridge/models.js";
import { site } from "../../bridge/site.js";
import { isRisky, widgetFor } from "../../controls/widgets.js";
import { button, fill, h, setText } from "../../ui/dom.js";
import { counted, SECTIONS } from "../../ui/words.js";

/** @type {Setting} It stands in for a setting, on a display that has saved scenes. */
const SCENE = { name: "Scene", kind: "select", readable: true, writable: true, section: "everyday" };

/** @param {Setting} setting Power has its own buttons, and the rest is for one display at a time. */
const isShared = (setting) =>
  setting.writable && setting.kind !== "secret" && setting.role !== "power" && !isRisky(setting);

/**
 * The options as a display's owner has named and hidden them.
 * @param {Setting} setting
 * @param {Summary} display
 */
function optionsOf(setting, { scenes, sources, hidden_sources }) {
  const { options = [], role } = setting;
  if (setting === SCENE) return scenes;
  if (role !== "source") return options;
  return options.filter((option) => !hidden_sources.includes(option)).map((option) => sources[option] ?? option);
}

/**
 * What the displays have between them. Numbers with different ranges become a share of each.
 * @param {[Setting, Summary][]} owners
 * @returns {Setting & {isShare: boolean}}
 */
function merged(owners) {
  const first = /** @type {Setting} */ (owners[0]?.[0]);
  const isShare = owners.some(([{ min, max, step }]) => min !== first.min || max !== first.max || step !== first.step);
  const options = [...new Set(owners.flatMap(([setting, display]) => optionsOf(setting, display)))];
  return { ...first, options, isShare, ...(isShare && { min: 0, max: 100, step: 1, unit: "%" }) };
}

/**
 * @param {Set<string>} selected
 * @param {(scene: Record<string, Value>, names: Record<string, Setting | undefined>) => void} send
 */
export function sharedSetting(selected, send) {
  /** @type {HTMLSelectElement} The bar may have to scroll to show the button. */
  const keys = h("select", {
    "aria-label": "Setting",
    change: () => (update(), apply.scrollIntoView({ block: "nearest" })),
  });
  const place = h("div", { class: "widget", role: "group", "aria-label": "Value" });
  const apply = button(
    "",
    () => send({ [keys.value]: setting?.isShare ? `${value}%` : value }, { [keys.value]: setting }),
    "primary",
  );
  /** @type {ReturnType<typeof merged> | undefined} */
  let setting;
  /** @type {Value} */
  let value = null;
  let listed = "";
  let drawn = "";

  /** @param {Summary[]} displays */
  function listKeys(displays) {
    const settings = modelsOf(selected).flatMap((model) => Object.entries(settingsOf(model, update)));
    if (displays.some(({ scenes }) => scenes.length > 0)) settings.unshift(["scene", SCENE]);
    const byKey = new Map(settings.filter(([, each]) => isShared(each)));
    if (listed === `${[...byKey.keys()]}.`) return;
    listed = `${[...byKey.keys()]}.`;
    const former = keys.value;
    const sections = Object.entries(SECTIONS).map(([section, label]) => {
      const options = [...byKey]
        .filter(([, each]) => each.section === section)
        .map(([key, { name }]) => h("option", { value: key, selected: key === former }, name));
      return options.length > 0 && h("optgroup", { label }, ...options);
    });
    const prompt = byKey.has("scene") ? "Scene or setting…" : "Change a setting…";
    fill(keys, h("option", { value: "" }, prompt), ...sections);
  }

  /**
   * Those that have the chosen key. One model's switch may be another's button, and the switch then counts.
   * @param {Summary[]} displays
   */
  function ownersAmong(displays) {
    const owners = displays.flatMap((display) => {
      const isScene = keys.value === "scene" && display.scenes.length > 0;
      const own = isScene ? SCENE : settingsOf(display.model, update)[keys.value];
      return own && isShared(own) ? [/** @type {[Setting, Summary]} */ ([own, display])] : [];
    });
    const kind = (owners.find(([own]) => own.kind !== "button") ?? owners[0])?.[0].kind;
    return owners.filter(([own]) => own.kind === kind);
  }

  function drawWidget() {
    if (drawn === JSON.stringify([keys.value, setting])) return;
    drawn = JSON.stringify([keys.value, setting]);
    value = setting?.kind === "button" ? "PRESS" : null;
    if (!setting || setting.kind === "button") return fill(place);
    /** @param {Value} wanted */
    const choose = (wanted) => {
      widget.show?.((value = wanted));
      update();
    };
    const widget = widgetFor(setting, "shared", choose);
    widget.show?.(null);
    fill(place, ...widget.parts);
    place.querySelector("#shared")?.setAttribute("aria-label", setting.name);
  }

  /** @param {[Setting, Summary]} owner A source also goes by its model's name. */
  const takesValue = ([own, display]) =>
    own.kind !== "select" ||
    value === null ||
    [...optionsOf(own, display), ...(own.options ?? [])].includes(String(value));

  function update() {
    const displays = [...selected].flatMap((id) => site.displays.get(id) ?? []);
    listKeys(displays);
    const owners = keys.value ? ownersAmong(displays) : [];
    setting = owners.length > 0 ? merged(owners) : undefined;
    drawWidget();
    const count = owners.filter(takesValue).length;
    place.hidden = !place.firstChild;
    apply.hidden = !setting;
    apply.disabled = value === null || count === 0;
    const share = count < selected.size ? `${count} of ` : "";
    setText(apply, `${setting?.kind === "button" ? "Press" : "Set"} on ${share}${counted(selected.size, "display")}`);
  }
  return { element: h("div", { class: "line shared" }, keys, place, apply), update };
}
