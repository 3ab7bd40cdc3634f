// One control for each kind of setting. It shows what the display says, and what came of a command beside it.

import { button, form, h, outcome, setText } from "./dom.js";
import { sentence, shown, UNKNOWN } from "./words.js";

/** @typedef {{ parts: HTMLElement[], show?: (value: Value) => void }} Widget */
/** @typedef {(setting: Setting, id: string, set: (value: Value) => void) => Widget} Maker */

/** @type {Maker} Two buttons, since the state may be unknown. */
function makeSwitch(setting, id, set) {
  const buttons = ["OFF", "ON"].map((state) =>
    h(
      "button",
      { type: "button", id: `${id}-${state}`, value: state, click: () => set(state) },
      sentence(state.toLowerCase()),
    ),
  );
  return {
    parts: [h("div", { class: "segments", role: "group", "aria-label": setting.name }, ...buttons)],
    show: (value) => buttons.forEach((each) => (each.ariaPressed = String(each.value === value))),
  };
}

/** @type {Maker} */
function makeNumber({ min, max, step, unit }, id, set) {
  const text = h("span", { class: "number" });
  const slider = h("input", { type: "range", id, min, max, step });
  slider.addEventListener("change", () => set(slider.valueAsNumber));
  slider.addEventListener("input", () => setText(text, shown(slider.valueAsNumber, unit)));
  return {
    parts: [slider, text],
    show(value) {
      if (slider.matches(":active")) return;
      slider.value = String(value ?? min);
      slider.classList.toggle("unknown", value === null);
      setText(text, shown(value, unit));
    },
  };
}

/** @type {Maker} */
function makeSelect({ options = [] }, id, set) {
  const unknown = h("option", { value: "", disabled: true, hidden: true }, UNKNOWN);
  const choices = options.map((label) => h("option", { value: label }, label));
  const select = h("select", { id }, unknown, ...choices);
  select.addEventListener("change", () => set(select.value));
  return { parts: [select], show: (value) => (select.value = String(value ?? "")) };
}

/** @type {Maker} What can't be undone takes a second press. */
function makeButton(setting, id, set) {
  const isRisky = setting.guarded || setting.role === "reset";
  /** @param {boolean} isArmed */
  const arm = (isArmed) => {
    element.classList.toggle("danger", isArmed);
    setText(element, isArmed ? `${setting.name}: press again` : setting.name);
  };
  const element = button(setting.name, () => {
    const isSure = !isRisky || element.classList.contains("danger");
    arm(!isSure);
    if (isSure) set("PRESS");
  });
  element.id = id;
  element.addEventListener("blur", () => arm(false));
  return { parts: [element] };
}

/** @type {Maker} */
function makeSecret(_setting, id, set) {
  const input = h("input", { type: "password", id, autocomplete: "off", required: true });
  const enter = () => {
    set(input.value);
    input.value = "";
  };
  return { parts: [form(enter, input, h("button", {}, "Send"))] };
}

/** @type {Maker} */
function makeReading({ kind, unit }, id) {
  const text = h("output", { id, "aria-live": "off" });
  /** @param {Value} value */
  const wordFor = (value) => (kind === "flag" && value ? (value === "ON" ? "Yes" : "No") : shown(value, unit));
  return { parts: [text], show: (value) => setText(text, wordFor(value)) };
}

const MAKERS = {
  switch: makeSwitch,
  number: makeNumber,
  select: makeSelect,
  button: makeButton,
  secret: makeSecret,
  sensor: makeReading,
  flag: makeReading,
};

/**
 * Sends a command, and shows that it waits and then how it ended.
 * @param {Send} send
 * @param {Record<string, Value>} scene
 * @param {HTMLElement} place
 * @param {ReturnType<typeof outcome>} note
 */
export async function sendFrom(send, scene, place, note) {
  note.show("", "");
  place.dataset.result = "waiting";
  const result = await send(scene);
  place.dataset.result = result.status;
  if (result.error) note.show("bad", sentence(result.error));
  return result;
}

/**
 * @param {string} key
 * @param {Setting} setting
 * @param {Send} send
 */
export function control(key, setting, send) {
  const id = `setting-${key}`;
  const note = outcome();
  /** @type {Value} */
  let known = null;
  /** @type {Value[]} The one that is on its way, and the newest since. */
  const sending = [];

  /** @param {Value} value */
  async function set(value) {
    // Each press counts. Of values, only the newest does, so a held arrow key needs one connection.
    if (!widget.show) return void sendFrom(send, { [key]: value }, element, note);
    sending[Math.min(sending.length, 1)] = value;
    if (sending.length > 1) return;
    for (; sending.length > 0; sending.shift()) {
      const { data = {} } = await sendFrom(send, { [key]: sending[0] ?? null }, element, note);
      if (key in data) known = data[key] ?? null;
    }
    widget.show(known);
  }

  const widget = MAKERS[setting.kind](setting, id, set);
  const isLocked = setting.guarded && !setting.writable;
  const element = h(
    "fieldset",
    { class: `control ${setting.kind}`, "data-key": key, disabled: isLocked },
    setting.kind !== "button" && h("label", { for: id }, setting.name),
    h("div", { class: "widget" }, ...widget.parts),
    note.element,
  );
  if (isLocked) note.show("", `It needs "allow: ${key}".`);
  /** @param {Value} value */
  const update = (value) => {
    known = value;
    if (sending.length === 0) widget.show?.(value);
  };
  return { element, update };
}
