// What keeps a slip of the finger from changing something.

import { button, h } from "./dom.js";

/** Longer than a double click. */
export const ARMING_TIME = 700;

/**
 * @param {object} texts
 * @param {string} texts.question
 * @param {string} texts.detail
 * @param {string} texts.yes
 * @param {string} [texts.no]
 * @returns {Promise<boolean>}
 */
export function confirmed({ question, detail, yes, no = "Cancel" }) {
  const buttons = [button(no, () => dialog.close()), button(yes, () => dialog.close("yes"), "danger")];
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { class: "card", "aria-labelledby": "question", "aria-describedby": "detail" },
    h("h2", { id: "question" }, question),
    h("p", { id: "detail", class: "hint" }, detail),
    h("div", { class: "line" }, ...buttons),
  );
  buttons[1]?.setAttribute("disabled", "");
  setTimeout(() => buttons[1]?.removeAttribute("disabled"), ARMING_TIME);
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
