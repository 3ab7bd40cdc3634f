// One key of the configuration in a form. A key that is set elsewhere is locked, and says where.

import { button, h } from "../ui/dom.js";
import { idFrom } from "../ui/words.js";

/** @type {Entry} */
const UNSET = { value: null, source: "default", locked: false };
let fieldCount = 0;

/**
 * As the add-on takes a list, a map, or scenes.
 * @param {object} value
 * @returns {string}
 */
function asOneText(value) {
  if (Array.isArray(value)) return value.join(", ");
  const entries = Object.entries(value);
  if (entries.every(([, each]) => typeof each !== "object")) return entries.map((pair) => pair.join("=")).join(", ");
  return entries.map(([name, values]) => `${name}: ${asOneText(values)}`).join("; ");
}

/**
 * What to write where the user's own settings are.
 * @param {string} path As in "displays.den.poll.fast".
 * @param {unknown} value
 * @param {Entry} [entry]
 */
export function linesFor(path, value, entry = UNSET) {
  const isSecret = /(password|encryption_key)$/.test(path);
  const text = isSecret ? "..." : String(value);
  if (entry.source === "environment") return `${entry.place}=${text}`;
  if (entry.source === "flag") return value === true ? `${entry.place}` : `${entry.place} ${text}`;
  const names = path.split(".");
  const written = JSON.stringify(isSecret ? text : value);
  if (entry.source !== "addon" || names[0] !== "displays") {
    return `${names.map((name, depth) => `${"  ".repeat(depth)}${name}:`).join("\n")} ${written}`;
  }
  const option = value && typeof value === "object" ? JSON.stringify(asOneText(value)) : written;
  return `displays:\n  - id: ${names[1]}\n    ${names.slice(2).join("_")}: ${option}`;
}

/** @param {Entry} entry */
export function whereSet({ source, place }) {
  if (source === "addon") return "the add-on's options";
  return source === "environment" ? `the variable ${place}` : source === "flag" ? `the flag ${place}` : `${place}`;
}

/**
 * @param {string} path
 * @param {Entry} entry
 */
const lockNote = (path, entry) =>
  h(
    "details",
    { class: "lock" },
    h("summary", {}, `Locked: set in ${whereSet(entry)}`),
    h("small", {}, `Change this there, and then ${entry.source === "file" ? "reload" : "restart"}:`),
    h("pre", { tabindex: 0 }, linesFor(path, entry.value, entry)),
  );

/** @typedef {{element: HTMLElement, read: () => unknown}} Widget `read` gives undefined for the default. */

/**
 * @param {Field} field
 * @param {Entry} entry
 * @param {Record<string, string>} names The attributes that tie it to its label.
 * @returns {Widget}
 */
function textWidget({ kind, example, suggestions }, { value, source }, names) {
  const isGiven = source !== "default" && source !== "supervisor";
  const text = Array.isArray(value) ? value.join(", ") : String(value ?? "");
  const isSecret = kind === "password";
  const input = h("input", {
    ...names,
    type: isSecret ? "password" : "text",
    autocomplete: isSecret ? "new-password" : "off",
    autocapitalize: "off",
    spellcheck: "false",
    value: isGiven && !isSecret && text,
    placeholder: isSecret ? text && "Unchanged" : (!isGiven && text) || example,
  });
  const read = () => {
    if (isSecret) return input.value || undefined;
    if (!input.value.trim()) return undefined;
    if (isGiven && input.value === text) return value;
    const words = input.value.split(",").flatMap((word) => word.trim() || []);
    if (kind === "ids")
      return [...new Set(words.map((word) => (/^[a-z0-9_-]+$/.test(word) ? word : idFrom(word) || word)))];
    return kind === "words" ? words : input.value.trim();
  };
  // Buttons, since Firefox on Android has no datalist.
  const offers = (suggestions ?? []).map((each) =>
    button(
      `Use ${each}`,
      () => {
        input.value = each;
        input.dispatchEvent(new Event("input", { bubbles: true }));
      },
      "quiet",
    ),
  );
  return { element: h("div", {}, input, ...offers), read };
}

/** @type {Record<string, typeof textWidget | undefined>} */
const WIDGETS = {
  check(_field, { value, source }, names) {
    const input = h("input", { ...names, type: "checkbox", checked: value === true });
    return { element: input, read: () => (source === "saved" || input.checked !== value ? input.checked : undefined) };
  },

  select({ options = [] }, { value }, names) {
    const items = options.map(([id, label]) => h("option", { value: id, selected: id === value }, label));
    const select = h("select", names, ...items);
    return { element: select, read: () => select.value || undefined };
  },

  choices({ options = [] }, { value }, names) {
    const boxes = options.map(([id]) =>
      h("input", { type: "checkbox", value: id, checked: value?.includes(id) ?? false }),
    );
    const labels = options.map(([, label], index) => h("label", { class: "check" }, boxes[index], label));
    const read = () => {
      const chosen = boxes.filter((box) => box.checked).map((box) => box.value);
      return chosen.length > 0 ? chosen : undefined;
    };
    return { element: h("div", { ...names, role: "group" }, ...labels), read };
  },

  names({ options = [] }, { value }, names) {
    const inputs = options.map(([id]) =>
      h("input", { type: "text", name: id, value: value?.[id] ?? "", placeholder: id }),
    );
    const labels = inputs.map((input) => h("label", {}, h("small", {}, input.name), input));
    const read = () => {
      const given = inputs.filter((input) => input.value.trim()).map((input) => [input.name, input.value]);
      return given.length > 0 ? Object.fromEntries(given) : undefined;
    };
    return { element: h("div", { ...names, role: "group", class: "names" }, ...labels), read };
  },
};

/**
 * @param {Field} field
 * @param {string} above The path of its part, with a dot at the end.
 * @param {Entry} [entry]
 */
export function fieldFor(field, above, entry = UNSET) {
  const id = `field-${++fieldCount}`;
  const path = above + field.key;
  const names = { id, name: field.key, "aria-labelledby": `${id}-label`, "aria-describedby": `${id}-hint` };
  const widget = (WIDGETS[field.kind ?? ""] ?? textWidget)(field, entry, names);
  const label = h("label", { id: `${id}-label`, for: id }, field.label);
  const hint = h(
    "small",
    { id: `${id}-hint` },
    entry.source === "supervisor" ? "From Home Assistant's own broker." : field.hint,
  );
  const body = field.kind === "check" ? [h("div", { class: "check" }, widget.element, label)] : [label, widget.element];
  const element = h(
    "div",
    { class: "field", "data-key": path },
    h("fieldset", { disabled: entry.locked }, ...body),
    entry.locked ? lockNote(path, entry) : hint,
  );
  return { key: field.key, element, read: () => (entry.locked ? undefined : widget.read()) };
}

/**
 * As the file has them: "poll.fast" goes under "poll".
 * @param {[string, unknown][]} pairs
 */
export function nested(pairs) {
  /** @type {Record<string, any>} */
  const keys = {};
  for (const [path, value] of pairs) {
    const [name = "", inner] = path.split(".");
    if (value !== undefined) keys[name] = inner ? { ...keys[name], [inner]: value } : value;
  }
  return keys;
}
