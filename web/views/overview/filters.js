// Which displays the list shows. The filters are kept in the address.

import { site } from "../../bridge/site.js";
import { button, fill, h } from "../../ui/dom.js";
import { byText, statusOf, unaccented } from "../../ui/words.js";

/** @typedef {{label: string, words: RegExp, test: (display: Summary) => boolean}} Status `words` are searched for in its place. */

/** @type {Record<string, Status>} By their names in the address. */
const STATUSES = {
  on: { label: "On", words: /^on$/, test: (display) => statusOf(display) === "on" },
  off: {
    label: "Off or in standby",
    words: /^(off|standby)$/,
    test: (display) => display.availability === "online" && display.state.power === "OFF",
  },
  changing: {
    label: "Warming up or cooling",
    words: /^(warming( up)?|cooling)$/,
    test: (display) => ["warming up", "cooling"].includes(statusOf(display)),
  },
  offline: { label: "Offline", words: /^offline$/, test: (display) => display.availability !== "online" },
  problem: {
    label: "With a problem or an alert",
    words: /^(problem|alert)s?$/,
    test: ({ problems }) => problems.length > 0,
  },
  failed: {
    label: "With a failed command",
    words: /^(fail|error)/,
    test: ({ outcomes }) => outcomes.some(({ standing }) => standing?.length),
  },
};

const searchable = (/** @type {string} */ text) =>
  unaccented(text)
    .replace(/[\s_]+/g, " ")
    .trim();

/**
 * What a search looks in. A phrase can't reach from one line into the next.
 * @param {string} id
 * @param {Summary} display
 */
export const wordsOf = (id, { name, area, model_name }) => [name, id, area, model_name].map(searchable).join("\n");

/**
 * One or two letters must begin a word, and one or two digits a number: "on" isn't meant to find Reception.
 * @param {string} phrase
 */
function phraseTest(phrase) {
  const before = /^[a-z]{1,2}$/.test(phrase) ? "[^a-z]" : /^\d{1,2}$/.test(phrase) ? "\\D" : "";
  const start = before && new RegExp(`(^|${before})${phrase}`);
  return (/** @type {string} */ words) => (start ? start.test(words) : words.includes(phrase));
}

/** @param {() => void} changed */
export function filterBar(changed) {
  const address = new URLSearchParams(location.hash.split("?")[1]);
  const search = h("input", {
    type: "search",
    placeholder: "Search by name, id, area or model",
    "aria-label": "Search",
    value: address.get("search") ?? "",
    input: take,
    change: writeAddress,
  });
  const list = (/** @type {string} */ label) => h("select", { "aria-label": label, change: take });
  const fields = { search, area: list("Area"), group: list("Group"), status: list("Status") };
  const offer = h("p", { class: "offer" });

  /**
   * What the address asks for stays an option even if no display has it, so that the filter isn't lifted unseen.
   * @param {"area" | "group" | "status"} name
   * @param {string} all
   * @param {string[]} values
   */
  function setOptions(name, all, values) {
    const chosen = address.get(name) ?? "";
    const options = [...new Set([...values, chosen])].filter(Boolean);
    const labelOf = (/** @type {string} */ value) => (name === "status" && STATUSES[value]?.label) || value;
    const option = (/** @type {string} */ value) => h("option", { value, selected: value === chosen }, labelOf(value));
    fill(fields[name], h("option", { value: "" }, all), ...options.map(option));
    fields[name].hidden = options.length === 0;
  }

  function takeDisplays() {
    const displays = [...site.displays.values()];
    const sorted = (/** @type {string[]} */ values) => [...new Set(values)].sort(byText);
    setOptions("area", "All areas", sorted(displays.map(({ area }) => area)));
    setOptions("group", "All groups", sorted(displays.flatMap(({ groups }) => groups)));
    setOptions("status", "Any status", Object.keys(STATUSES));
  }

  function offerStatus() {
    const [name, status] = Object.entries(STATUSES).find(([, { words }]) => words.test(searchable(search.value))) ?? [];
    const choose = () => {
      [search.value, fields.status.value] = ["", name ?? ""];
      fields.status.focus();
      take();
    };
    fill(offer, status && button(`Filter by status instead: ${status.label}`, choose, "quiet"));
  }

  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let writing;
  function writeAddress() {
    clearTimeout(writing);
    // The address may be another view's by now.
    if (search.isConnected && !/^#\/\w/.test(location.hash))
      history.replaceState(history.state, "", `#/${String(address) && "?"}${address}`);
  }

  function take() {
    for (const [name, { value }] of Object.entries(fields)) value ? address.set(name, value) : address.delete(name);
    offerStatus();
    changed();
    // That takes a browser longer than the search, so it waits for a pause in typing.
    clearTimeout(writing);
    if (document.activeElement === search) writing = setTimeout(writeAddress, 300);
    else writeAddress();
  }

  /** @returns {(row: {display: Summary, words: string}) => boolean} */
  function matcher() {
    const hasPhrase = phraseTest(searchable(search.value));
    const [area, group, status] = [fields.area.value, fields.group.value, fields.status.value];
    return ({ display, words }) =>
      hasPhrase(words) &&
      (!area || display.area === area) &&
      (!group || display.groups.includes(group)) &&
      (!status || (STATUSES[status]?.test?.(display) ?? false));
  }

  offerStatus();
  return { element: h("div", { class: "line filters" }, ...Object.values(fields), offer), takeDisplays, matcher };
}
