// What the forms that change the configuration share.

import { call, messageOf } from "../bridge/api.js";
import { ApiError } from "../bridge/request.js";
import { guardUnsaved, isUnsaved } from "../ui/confirm.js";
import { button, catchFocus, fill, form, h, outcome } from "../ui/dom.js";
import { sentence } from "../ui/words.js";
import { nested } from "./fields.js";

/** @typedef {ReturnType<typeof import("./fields.js").fieldFor>} Input */

/**
 * Shows what `build` makes of the configuration. It isn't made again by itself, since someone may be typing.
 * @param {(configuration: Configuration, again: (news?: string) => Promise<void>, news: string) => Promise<Node> | Node} build
 *   `again` starts afresh, and passes its text on as `news`.
 */
export function fromConfiguration(build) {
  const holder = h("div");
  async function again(news = "") {
    holder.ariaBusy = "true";
    try {
      fill(holder, await build(await call("configuration"), again, news));
      if (news) catchFocus(holder.querySelector("button.primary") ?? holder.querySelector("button"));
    } catch (error) {
      const note = outcome();
      note.show("bad", sentence(messageOf(error)));
      fill(
        holder,
        note.element,
        button("Try again", () => again()),
      );
    }
    holder.ariaBusy = null;
  }
  again();
  return holder;
}

/** @param {Input[]} inputs */
export const keysIn = (inputs) => nested(inputs.map((input) => [input.key, input.read()]));

/**
 * @param {string} title
 * @param {Input[]} inputs
 */
export const folded = (title, inputs) =>
  h("details", { class: "more" }, h("summary", {}, title), ...inputs.map((input) => input.element));

export const readOnlyNote = () =>
  h(
    "p",
    { class: "hint" },
    "To change this here, add ",
    h("code", {}, "edit: true"),
    " under ",
    h("code", {}, "web:"),
    " in the configuration file, and reload.",
  );

/**
 * A form whose actions run one at a time, and show their faults at the key that they name. It asks before it is left
 * unsaved.
 * @param {object} parts
 * @param {import("../ui/dom.js").Child[]} parts.content
 * @param {[string, (note: ReturnType<typeof outcome>) => Promise<unknown>][]} parts.actions The first is the main one.
 * @param {boolean} [parts.isReadOnly]
 * @param {string} [parts.news]
 * @param {() => unknown} [parts.refresh] Starts afresh, with what someone else has saved.
 */
export function editForm({ content, actions, isReadOnly = false, news = "", refresh }) {
  const note = outcome();
  const after = h("div");
  note.show("good", news);
  const fieldset = h("fieldset", { disabled: isReadOnly }, ...content);

  /** @param {unknown} error */
  function showFault(error) {
    const key = error instanceof ApiError ? error.details.key : undefined;
    const fields = [.../** @type {NodeListOf<HTMLElement>} */ (element.querySelectorAll(".field"))];
    const field = fields.find((each) => `${key}.`.startsWith(`${each.dataset.key}.`));
    const text = sentence(messageOf(error).replace(`${key}: `, ""));
    // No form has a field for scenes, but another model or a guard can make one invalid.
    const scene = /\.scenes\.(.+)\.\w+$/.exec(key ?? "")?.[1];
    const aboutScene = scene && `The scene ${scene} wouldn't fit, so update or delete it under Controls first. ${text}`;
    note.show("bad", field ? "Nothing was changed." : aboutScene || text);
    if (refresh && error instanceof ApiError && error.status === 412)
      fill(after, button("Show what is saved now", refresh));
    if (!field) return;
    field.append(h("p", { class: "outcome fault", "data-mood": "bad", role: "alert" }, text));
    field.closest("details")?.setAttribute("open", "");
    /** @type {HTMLElement | null} */ (field.querySelector("input, select"))?.focus();
  }

  /** @param {(typeof actions)[number][1] | undefined} action */
  async function run(action) {
    if (fieldset.disabled) return;
    // A save draws the form again, which would lose what is typed meanwhile.
    const focused = document.activeElement;
    fieldset.disabled = true;
    for (const fault of element.querySelectorAll(".fault")) fault.remove();
    fill(after);
    note.show("busy", "Saving…");
    await action?.(note)
      .finally(() => (fieldset.disabled = false))
      .catch(showFault);
    catchFocus(focused);
  }

  const buttons = actions.map(([label, action], index) =>
    index === 0 ? h("button", { class: "primary" }, label) : button(label, () => run(action)),
  );
  const element = form(
    () => run(actions[0]?.[1]),
    isReadOnly && readOnlyNote(),
    fieldset,
    !isReadOnly && h("div", { class: "line" }, ...buttons),
    note.element,
    after,
  );
  element.className = "edit";
  guardUnsaved(element);
  // Safari on iOS closes a page without letting it ask.
  element.addEventListener("input", () => note.show("", isUnsaved(element) ? "Not saved yet." : ""));
  return element;
}
