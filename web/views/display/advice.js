// What a diagnosis advises, with a button that applies it.

import { call, messageOf } from "../../bridge/api.js";
import { mayEdit, site, watch } from "../../bridge/site.js";
import { changeKey } from "../../forms/display-keys.js";
import { mayDropUnsaved } from "../../ui/confirm.js";
import { button, fill, h, outcome } from "../../ui/dom.js";
import { linked, listed, sentence } from "../../ui/words.js";

/** A unit may well lack a few of its model's settings. */
const MANY_UNKNOWN = 5;

/** @type {Record<string, (value: Advice["value"]) => string>} */
const ACTIONS = {
  model: (id) =>
    `Change its model to ${String(id)
      .replace("-", " ")
      .replace(/\S*\d\S*/, (name) => name.toUpperCase())}`,
  serial_number: () => "Use this unit from now on",
  silent_standby: () => "Take its silence for standby",
  gap: () => "Keep this pause",
  timeout: (seconds) => `Wait ${seconds} s for each reply`,
};

/**
 * Another model has other inputs.
 * @param {Record<string, any>} keys
 * @param {string} model
 */
async function keepInputsOf(keys, model) {
  /** @type {string[]} */
  const inputs = (await call("models"))[model].sources;
  keys.sources &&= Object.fromEntries(Object.entries(keys.sources).filter(([input]) => inputs.includes(input)));
  keys.hidden_sources &&= inputs.filter((input) => keys.hidden_sources.includes(input));
}

/**
 * @param {string} id
 * @param {Advice} advice
 */
export function adviceRow(id, { key, value, reason }) {
  const note = outcome();
  const lines = h("div");

  async function apply() {
    // The form under Configure is drawn again afterwards.
    if (!(await mayDropUnsaved())) return;
    note.show("busy", "Saving…");
    const elsewhere = await changeKey(id, key, async (_present, saved) => {
      if (key === "model") await keepInputsOf(saved, String(value));
      return value;
    });
    fill(lines, elsewhere);
    note.show("good", elsewhere ? "" : "Saved.");
    if (!elsewhere) dispatchEvent(new Event("advice"));
  }

  const label = mayEdit() ? (ACTIONS[key]?.(value) ?? "Apply this") : "Show what to change";
  const action = button(label, () => apply().catch((error) => note.show("bad", sentence(messageOf(error)))), "primary");
  const row = h("div", { class: "line spread" }, h("p", {}, `${sentence(reason)}.`), action);
  return h("div", { class: "advice" }, row, note.element, lines);
}

/**
 * A projector gives no name, so this is the only sign of a wrong choice.
 * @param {string} id
 * @param {Summary} display
 */
function modelDoubt(id, { unknown_reads, model, model_name, advice }) {
  if (unknown_reads.length < MANY_UNKNOWN || model.startsWith("generic") || advice.some(({ key }) => key === "model"))
    return false;
  const text = `It can't report ${unknown_reads.length} settings that a ${model_name} can: ${listed(unknown_reads, 4)}. It may be another model, so compare its label with the model under Configure.`;
  return h("div", { class: "advice" }, h("p", {}, ...linked(text, id)));
}

/**
 * What the bridge advises for a display, for as long as it does.
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function adviceList(id, signal) {
  const list = h("div");
  let shown = "";
  watch(signal, () => {
    const display = site.displays.get(id);
    const doubt = display && modelDoubt(id, display);
    const now = JSON.stringify([display?.advice, doubt && doubt.textContent, mayEdit()]);
    if (now !== shown) fill(list, ...(display?.advice ?? []).map((each) => adviceRow(id, each)), doubt);
    shown = now;
  });
  return list;
}
