/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Makes an element. Strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} attributes
 *   A function is a listener, and false or undefined is left out.
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * Leaves the element alone if it has that text, so that a selection in it stays and a screen reader is quiet.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
  return h("section", { class: "card", "aria-label": title }, h("h2", {}, title), ...children);
}

/**
 * @param {string} label
 * @param {(event: Event) => unknown} click
 * @param {string} [style]
 */
export function button(label, click, style) {
  return h("button", { type: "button", class: style, click }, label);
}

/**
 * @param {(event: Event) => unknown} action
 * @param {Child[]} children
 */
export function form(action, ...children) {
  /** @param {Event} event */
  const submit = (event) => {
    event.preventDefault();
    action(event);
  };
  return h("form", { class: "line", submit }, ...children);
}

/**
 * The focus falls to the page's start when its element goes or is disabled. This gives it a better place.
 * @param {Element | null | undefined} element
 */
export function catchFocus(element) {
  const { activeElement: active } = document;
  const isLost = !active || active === document.body || active.getClientRects().length === 0;
  if (isLost && element instanceof HTMLElement) element.focus({ preventScroll: true });
}

/**
 * @param {string} label
 * @param {boolean} isTicked
 */
export function tickBox(label, isTicked) {
  const box = h("input", { type: "checkbox", checked: isTicked });
  return { box, element: h("label", { class: "check" }, box, label) };
}

/** A place for the outcome of an action, beside whatever started it. */
export function outcome() {
  const element = h("p", { class: "outcome", role: "status" });
  /**
   * @param {"" | "busy" | "good" | "bad"} mood
   * @param {string} text
   */
  const show = (mood, text) => {
    element.dataset.mood = mood;
    element.textContent = text;
  };
  return { element, show };
}

/**
 * Ends early if the signal is aborted.
 * @param {number} milliseconds
 * @param {AbortSignal} [signal]
 * @returns {Promise<void>}
 */
export function sleep(milliseconds, signal) {
  return new Promise((resolve) => {
    const end = () => {
      signal?.removeEventListener("abort", end);
      resolve();
    };
    signal?.addEventListener("abort", end);
    setTimeout(end, milliseconds);
  });
}
