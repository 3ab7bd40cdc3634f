// Asks before a form's unsaved changes are lost.

import { confirmed } from "./confirm.js";

/** @type {WeakMap<HTMLFormElement, string>} */
const saved = new WeakMap();

/** @param {HTMLFormElement} form */
function contentsOf(form) {
  const inputs = /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("input, select"));
  return JSON.stringify([...inputs].map((input) => [input.value, input.checked]));
}

/** @param {HTMLFormElement} form What it holds now counts as saved. */
export const guardUnsaved = (form) => saved.set(form, contentsOf(form));

export function dropUnsaved() {
  for (const form of document.forms) saved.delete(form);
}

/** @param {HTMLFormElement} form One that is being saved is disabled. */
const isUnsaved = (form) =>
  saved.has(form) && !form.querySelector("fieldset")?.disabled && saved.get(form) !== contentsOf(form);

const hasUnsaved = () => [...document.forms].some(isUnsaved);

/**
 * For an address that has changed already.
 * @param {HashChangeEvent} event
 * @param {() => void} leave
 */
export async function leaveUnlessUnsaved({ oldURL, newURL }, leave) {
  if (!hasUnsaved()) return leave();
  const { state } = history;
  history.replaceState(state, "", oldURL);
  if (document.querySelector("dialog")) return;
  const texts = { question: "Leave without saving?", detail: "Your changes here are lost.", yes: "Leave", no: "Stay" };
  if (!(await confirmed(texts))) return;
  history.replaceState(state, "", newURL);
  leave();
}

addEventListener("beforeunload", (event) => hasUnsaved() && event.preventDefault());
