// The settings of the models that the displays have.

import { call } from "./api.js";
import { site, watch } from "./site.js";

/** @typedef {Record<string, Setting>} Settings */

/** @type {Map<string, Promise<Settings>>} By model. */
const asked = new Map();
/** @type {Map<string, Settings>} */
const known = new Map();
// A reload may have changed a model's file. What is known stays until the new answer has come.
watch(new AbortController().signal, (_changed, isWhole) => isWhole && asked.clear());

/** @param {Iterable<string>} ids Of displays. */
export const modelsOf = (ids) => [...new Set([...ids].flatMap((id) => site.displays.get(id)?.model ?? []))].sort();

/** @param {string} model */
export function loadSettings(model) {
  const answer =
    asked.get(model) ?? call(`models/${model}`).then(({ settings }) => (known.set(model, settings), settings));
  answer.catch(() => asked.delete(model));
  asked.set(model, answer);
  return /** @type {Promise<Settings>} */ (answer);
}

/**
 * Gives what is known now. If it has to ask, it calls `arrived` afterwards.
 * @param {string} model
 * @param {() => void} arrived
 */
export function settingsOf(model, arrived) {
  if (!asked.has(model)) loadSettings(model).then(arrived, () => {});
  return known.get(model) ?? {};
}
