// One widget for each kind of setting. It shows a value, and says which one a person has chosen.

import { confirmed } from "../ui/confirm.js";
import { button, form, h, setText } from "../ui/dom.js";
import { sentence, shown } from "../ui/words.js";
import { choice } from "./choice.js";
import { slider } from "./slider.js";

/** @typedef {(setting: Setting, id: string, set: (value: Value) => void, owner?: string) => Widget} Maker */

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

/** @param {Setting} setting */
export const isRisky = (setting) => setting.guarded || setting.role === "reset";

/** @type {Maker} */
function makeButton(setting, id, set, owner) {
  const texts = {
    question: `${setting.name} on ${owner}?`,
    detail: setting.role === "reset" ? "Only a backup brings the present values back." : "It can't be undone here.",
    yes: setting.name,
  };
  const element = button(setting.name, async () => {
    if (!isRisky(setting) || (await confirmed(texts))) set("PRESS");
  });
  element.id = id;
  return { parts: [element] };
}

/** @type {Maker} */
function makeSecret(_setting, id, set) {
  // A browser ignores "off" for a password, and would fill in the console's.
  const input = h("input", { type: "password", id, autocomplete: "new-password", required: true });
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

/** @type {Record<Setting["kind"], Maker>} */
const MAKERS = {
  switch: makeSwitch,
  number: slider,
  select: choice,
  button: makeButton,
  secret: makeSecret,
  sensor: makeReading,
  flag: makeReading,
};

/** @type {Maker} */
export const widgetFor = (setting, id, set, owner) => MAKERS[setting.kind](setting, id, set, owner);
