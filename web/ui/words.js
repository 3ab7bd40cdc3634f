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

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} text It gets a full stop, unless it is a question. */
export const ended = (text) => (/[.?]$/.test(text) ? text : `${text}.`);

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
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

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
