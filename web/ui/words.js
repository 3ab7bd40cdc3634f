// How values read on the page.

import { h, setText } from "./dom.js";

export const UNKNOWN = "–";

/** @type {Record<string, string>} */
export const SECTIONS = {
  everyday: "Everyday",
  picture: "Picture",
  geometry: "Size and position",
  sound: "Sound",
  windows: "Picture in picture",
  remote: "Remote control",
  health: "Health",
  setup: "Settings",
};

/** @param {string} text A key or a topic at its start stays as it is. */
export const sentence = (text) => (/^\w*[_/]/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1));

/** @param {string} text It gets a full stop, unless it is a question. */
export const ended = (text) => (/[.?]$/.test(text) ? text : `${text}.`);

/** @type {[RegExp, string][]} The bridge words its messages for files and scripts. The page has other ways. */
const FOR_THE_PAGE = [
  [/^(displays|mqtt|web|homeassistant)\.[\w.-]+: /, ""],
  [/add --power/, 'tick "Also switch off and on once"'],
  [/run this again with --model \S+/, "change its model, and verify again"],
  [/; "dell2mqtt models \S+" lists its settings/, ""],
  [/send power ON first/, "switch it on first"],
  [/set silent_standby: true/, 'tick "It answers nothing in standby" under Configure'],
  [/to enable it, add \w+ to this display's allow/, "allow it under Configure"],
  [/^a body may have \d+ bytes/, "that is more than can be saved at once; a display with many scenes needs a file"],
];

/** @param {string} message The bridge's. */
export const plain = (message) => FOR_THE_PAGE.reduce((text, [words, ours]) => text.replace(words, ours), message);

/** @param {string} key For when its model's own name for it isn't at hand. */
export const labelOf = (key) => sentence(key.replaceAll("_", " "));

export const byText = new Intl.Collator(undefined, { numeric: true }).compare;

/**
 * @param {string[]} names
 * @param {number} [most] The rest are counted.
 */
export const listed = (names, most = Infinity) =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");

/** @param {string} text Without accents and capitals, as for a search or an id. */
export const unaccented = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/** @param {string} name Gives "" if it has no Latin letter and no digit. */
export const idFrom = (name) =>
  unaccented(name)
    .replace(/[^a-z0-9]+/g, "_")
    .slice(0, 58)
    .replace(/^_|_$/g, "");

/**
 * Makes a link of each "Configure" in a text.
 * @param {string} text
 * @param {string} id
 */
export const linked = (text, id) =>
  text.split(/(Configure)/).map((part, at) => (at % 2 ? h("a", { href: `#/displays/${id}/configure` }, part) : part));

/**
 * @param {Value | undefined} value
 * @param {string} [unit]
 */
export function shown(value, unit) {
  if (value === null || value === undefined) return UNKNOWN;
  return unit ? `${value.toLocaleString()} ${unit}` : String(value);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

/**
 * "on", "warming up", "offline" and so on.
 * @param {Summary} display
 */
export function statusOf(display) {
  return display.availability === "online" ? String(display.state.status ?? "unknown").replace("_", " ") : "offline";
}

/** @param {Summary} display */
export const hoursOf = (display) => display.state.lamp_hours ?? display.state.backlight_hours;

/** With its date, since a page may stay open for days. */
export const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {Problem} problem */
export const since = (problem) => `Since ${MOMENT.format(problem.since)}`;

/** The status, with a dot in its color. */
export function statusBadge() {
  const element = h("span", { class: "badge" });
  /** @param {Summary} display */
  const update = (display) => {
    element.dataset.status = statusOf(display);
    element.classList.toggle("troubled", display.problems.length > 0);
    setText(element, sentence(statusOf(display)));
  };
  return { element, update };
}
