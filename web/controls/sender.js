// Sends the commands of one control, and shows beside it that they wait and how they ended.

import { command } from "../bridge/api.js";
import { dated } from "../bridge/request.js";
import { site, watch } from "../bridge/site.js";
import { standingFailures } from "../ui/commands.js";
import { fill, outcome } from "../ui/dom.js";
import { linked, sentence } from "../ui/words.js";

/** How long the page keeps saying that a command didn't reach the bridge, once that answers. */
const READING_TIME = 5000;

/**
 * Failures are drawn from the bridge, whoever sent the command. Only one that never reached it is kept here.
 * @param {string} id
 * @param {(keys: string[]) => boolean} isMine Whether a command with these keys belongs beside this control.
 * @param {AbortSignal} signal
 */
export function sender(id, isMine, signal) {
  const note = outcome();
  let newest = 0;
  let undelivered = { text: "", until: 0 };
  /** Ends when the bridge has the last command, so that they arrive in their order. */
  let taken = Promise.resolve();

  function showFailures() {
    if (!site.failure && Date.now() > undelivered.until) undelivered.text = "";
    const mine = site.displays.get(id)?.outcomes.filter(({ values }) => isMine(Object.keys(values))) ?? [];
    const failures = mine.filter(({ batch }) => !batch?.is_restore).flatMap(standingFailures);
    const text = undelivered.text || [...new Set(failures)].join("\n");
    if (text === note.element.textContent) return;
    note.show(text ? "bad" : "", "");
    fill(note.element, ...linked(text, id));
  }
  watch(signal, showFailures);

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
    undelivered.text = "";
    place.dataset.result = "waiting";
    /** @type {Result | undefined} */
    const result = await new Promise((resolve) => {
      /** @param {() => void} next */
      const run = (next) =>
        resolve(mayBeSkipped && turn < newest ? void next() : command(id, { [key]: value }, next, headers));
      taken = taken.then(() => new Promise(run));
    });
    // Each result of the bridge's has `data`.
    if (result?.error && !result.data && (turn === newest || !mayBeSkipped))
      undelivered = { text: sentence(result.error), until: Date.now() + READING_TIME };
    showFailures();
    if (turn < newest) return undefined;
    place.dataset.result = result?.status;
    return result;
  }
  return { note, send };
}
