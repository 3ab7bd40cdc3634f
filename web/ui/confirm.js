// Asks before a risky action or before a form's unsaved changes are lost, and ignores stray clicks.

import { button, h, outcome } from "./dom.js";
import { plain, sentence } from "./words.js";

/** Longer than a double click. */
export const ARMING_TIME = 700;

/**
 * @param {object} texts
 * @param {string} texts.question
 * @param {string | Node} texts.detail
 * @param {string} texts.yes
 * @param {string} [texts.no]
 * @param {boolean} [texts.isHarmless]
 * @param {() => Promise<unknown>} [texts.action] Runs on a yes. If it throws, the question stays, with that fault.
 * @returns {Promise<boolean>}
 */
export function confirmed({ question, detail, yes, no = "Cancel", isHarmless = false, action }) {
  const note = outcome();
  async function agree() {
    if (note.element.dataset.mood === "busy") return;
    if (action) note.show("busy", "Working…");
    try {
      await action?.();
      dialog.close("yes");
    } catch (error) {
      note.show("bad", sentence(plain(/** @type {Error} */ (error).message)));
    }
  }
  const agreeButton = button(yes, agree, isHarmless ? "primary" : "danger");
  const keydown = (/** @type {Event} */ event) => {
    const { key, target } = /** @type {KeyboardEvent} */ (event);
    if (key !== "Enter" || !(target instanceof HTMLInputElement) || target.type !== "text") return;
    event.preventDefault();
    agree();
  };
  const cancelButton = button(no, () => dialog.close());
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { class: "card", "aria-labelledby": "question", "aria-describedby": "detail", keydown },
    h("h2", { id: "question" }, question),
    h("div", { id: "detail", class: typeof detail === "string" && "hint", tabindex: 0 }, detail),
    note.element,
    h("div", { class: "line" }, cancelButton, agreeButton),
  );
  (dialog.querySelector("[type=text]") ?? cancelButton).setAttribute("autofocus", "");
  agreeButton.disabled = true;
  setTimeout(() => (agreeButton.disabled = false), ARMING_TIME);
  document.body.append(dialog);
  dialog.showModal();
  const cancel = () => dialog.close();
  addEventListener("viewchange", cancel);
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      removeEventListener("viewchange", cancel);
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }),
  );
}

/** If the first half of a double click takes its target away, the second mustn't press what has come in its place. */
export function ignoreStrayClicks() {
  /** @type {Element | undefined} */
  let first;
  for (const type of /** @type {const} */ (["mousedown", "click"])) {
    const guard = (/** @type {MouseEvent} */ event) => {
      if (event.detail === 1 && event.target instanceof Element) first = event.target;
      if (event.detail < 2 || !first || first.getClientRects().length > 0) return;
      event.preventDefault();
      event.stopPropagation();
    };
    addEventListener(type, guard, { capture: true });
  }
}

// Asks before a form's unsaved changes are lost.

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
export const isUnsaved = (form) =>
  saved.has(form) && !form.querySelector("fieldset")?.disabled && saved.get(form) !== contentsOf(form);

const hasUnsaved = () => [...document.forms].some(isUnsaved);

/** Asks, if there are unsaved changes. */
export const mayDropUnsaved = async () =>
  !hasUnsaved() ||
  confirmed({ question: "Leave without saving?", detail: "Your changes here are lost.", yes: "Leave", no: "Stay" });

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
  if (!(await mayDropUnsaved())) return;
  history.replaceState(state, "", newURL);
  leave();
}

addEventListener("beforeunload", (event) => hasUnsaved() && event.preventDefault());
