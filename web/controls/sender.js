// Sends the commands of one control, and shows beside it that they wait and how they ended.

import { command } from "../bridge/api.js";
import { dated } from "../bridge/request.js";
import { endOfFailure, watch } from "../bridge/site.js";
import { outcome } from "../ui/dom.js";
import { sentence } from "../ui/words.js";

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @param {ReturnType<typeof outcome>} note
 * @returns {(result: Result, keys: string[]) => void} Shows a result's error, for as long as that holds.
 */
export function errorLine(id, signal, note) {
  let isOver = () => false;
  let text = "";
  watch(signal, () => {
    if (isOver() && note.element.textContent === text) note.show("", "");
  });
  return (result, keys) => {
    if (!result.error) return;
    isOver = endOfFailure(id, result, keys);
    note.show("bad", (text = sentence(result.error)));
  };
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function sender(id, signal) {
  const note = outcome();
  const showError = errorLine(id, signal, note);
  let newest = 0;
  /** Ends when the bridge has the last command, so that they arrive in their order. */
  let taken = Promise.resolve();

  /**
   * Gives the result, or nothing if a newer command has been given since.
   * @param {string} key
   * @param {Value} value
   * @param {boolean} mayBeSkipped Of values only the newest counts, while each press does.
   */
  async function send(key, value, mayBeSkipped) {
    const turn = ++newest;
    // It may have to wait behind one that an outage holds up.
    const headers = dated();
    const place = /** @type {HTMLElement} */ (note.element.parentElement);
    note.show("", "");
    place.dataset.result = "waiting";
    /** @type {Result | undefined} */
    const result = await new Promise((resolve) => {
      /** @param {() => void} next */
      const run = (next) =>
        resolve(mayBeSkipped && turn < newest ? void next() : command(id, { [key]: value }, next, headers));
      taken = taken.then(() => new Promise(run));
    });
    if (result && (turn === newest || !mayBeSkipped)) showError(result, [key]);
    if (turn < newest) return undefined;
    place.dataset.result = result?.status;
    return result;
  }
  return { note, send };
}
