// All displays: a list to search, sort and select from.

import { mayEdit, site, watch } from "../../bridge/site.js";
import { card, fill, h, setText } from "../../ui/dom.js";
import { counted, statusOf } from "../../ui/words.js";
import { makeRow } from "./row.js";
import { selectionBar } from "./selection.js";
import { byText, comparison, sortingHeadings } from "./sorting.js";

// Which rows a search finds.

/** @typedef {{display: Summary, words: string}} Row */

/**
 * A whole name with a number in it finds only that display. Otherwise each word must be there, and a number as a whole: "room 77"
 * isn't every room with a 7700.
 * @param {string} text
 * @param {Row[]} rows
 * @returns {(row: Row) => boolean}
 */
function matcherFor(text, rows) {
  const search = text.trim().toLowerCase();
  const isNamed = (/** @type {Row} */ row) => row.display.name.toLowerCase() === search;
  if (/\d/.test(search) && rows.some(isNamed)) return isNamed;
  const tests = search.split(/\s+/).map((word) => {
    const number = /^\d+$/.test(word) && new RegExp(`(^|\\D)${word}(\\D|$)`);
    return (/** @type {string} */ words) => (number ? number.test(words) : words.includes(word));
  });
  return (row) => tests.every((test) => test(row.words));
}

/** What was last chosen, for a return to this view. */
const choices = {
  search: "",
  group: "",
  order: { column: "Problem", isReversed: false },
  /** @type {Set<string>} Only what is shown can be in it, so no action reaches a display that is hidden. */
  selected: new Set(),
};

function tally() {
  const displays = [...site.displays.values()];
  const offline = displays.filter((display) => display.availability !== "online").length;
  const others = displays.filter((display) => display.problems.length > 0).length - offline;
  const on = displays.filter((display) => statusOf(display) === "on").length;
  const parts = [counted(displays.length, "display"), `${on} on`, offline > 0 && `${offline} offline`];
  return [...parts, others > 0 && counted(others, "alert")].filter(Boolean).join(" · ");
}

/** @param {AbortSignal} signal */
export function overview(signal) {
  document.title = "dell2mqtt";
  /** @type {Map<string, ReturnType<typeof makeRow>>} */
  const rows = new Map();
  const { selected } = choices;
  const body = h("tbody", { change: selectOne });
  const count = h("p", { class: "hint" });
  const empty = h("p", { class: "empty", role: "status" });
  /** @type {HTMLInputElement} */
  const all = h("input", {
    type: "checkbox",
    "aria-label": "Select all that are shown",
    change: () => selectAll(all.checked),
  });
  const search = h("input", {
    type: "search",
    placeholder: "Search by name, area, model or status",
    "aria-label": "Search",
    value: choices.search,
    input: filter,
  });
  const groups = h("select", { "aria-label": "Group", change: filter });
  const bar = selectionBar(selected, {
    clear: () => selectAll(false),
    showResults: (results, keys) => rows.forEach((row, id) => row.showResult(results[id], keys)),
  });
  const shownRows = () => [...rows.values()].filter((row) => !row.element.hidden);

  /** @param {Event} event */
  function selectOne({ target }) {
    const box = /** @type {HTMLInputElement} */ (target);
    selected[box.checked ? "add" : "delete"](box.value);
    bar.dropOutcome();
    showSelection();
  }

  /** @param {boolean} isSelected */
  function selectAll(isSelected) {
    for (const row of shownRows()) selected[isSelected ? "add" : "delete"](row.id);
    bar.dropOutcome();
    showSelection();
  }

  function showSelection() {
    for (const id of selected) if (rows.get(id)?.element.hidden ?? true) selected.delete(id);
    for (const [id, { box }] of rows) if (box.checked !== selected.has(id)) box.checked = selected.has(id);
    all.checked = selected.size > 0 && selected.size === shownRows().length;
    all.indeterminate = selected.size > 0 && !all.checked;
    bar.update();
  }

  function filter() {
    Object.assign(choices, { search: search.value, group: groups.value });
    const matches = matcherFor(search.value, [...rows.values()]);
    for (const row of rows.values()) {
      const isMember = !choices.group || row.display.groups.includes(choices.group);
      const isHidden = !isMember || !matches(row);
      if (row.element.hidden !== isHidden) row.element.hidden = isHidden;
    }
    if (rows.size > 0) setText(empty, shownRows().length > 0 ? "" : "No display matches.");
    else fill(empty, "There is no display yet. ", h("a", { href: "#/setup" }, "Find one under Set up."));
    showSelection();
  }

  /** @param {string[]} [changed] The others stay in the page, which keeps its scroll and its focus by them. */
  function sort(changed = [...rows.keys()]) {
    const compare = comparison(choices.order);
    const focused = /** @type {HTMLElement | null} */ (body.querySelector(":focus"));
    const movers = new Set(changed);
    /** @type {Element | null} */
    let next = null;
    for (const { id, element } of [...rows.values()].sort((a, b) => compare(a.display, b.display)).reverse()) {
      if (movers.has(id) && (element.parentElement !== body || element.nextElementSibling !== next))
        body.insertBefore(element, next);
      next = element;
    }
    focused?.focus({ preventScroll: true });
  }

  function takeDisplays() {
    for (const [id, row] of rows) {
      if (site.displays.has(id)) continue;
      row.element.remove();
      rows.delete(id);
    }
    for (const [id, display] of site.displays) if (!rows.has(id)) rows.set(id, makeRow(id, display));
    const names = [...new Set([...site.displays.values()].flatMap((display) => display.groups))].sort(byText);
    const options = names.map((name) => h("option", { value: name, selected: name === choices.group }, name));
    fill(groups, h("option", { value: "" }, "All groups"), ...options);
    groups.hidden = names.length === 0;
  }

  watch(signal, (changed, isWhole) => {
    if (isWhole) takeDisplays();
    for (const [id, row] of rows) if (row.hasFailure() && !changed.includes(id)) row.update(row.display);
    for (const id of changed) rows.get(id)?.update(/** @type {Summary} */ (site.displays.get(id)));
    setText(count, tally());
    sort(changed);
    filter();
  });

  const headings = [
    h("th", { scope: "col", class: "pick" }, h("label", {}, all)),
    ...sortingHeadings(choices.order, sort),
  ];
  const list = card("List", h("table", { class: "displays" }, h("thead", {}, h("tr", {}, ...headings)), body), empty);
  list.classList.add("flush");
  return h(
    "div",
    {},
    h(
      "div",
      { class: "title pinned" },
      h("div", {}, h("h1", { tabindex: -1 }, "Displays"), count),
      mayEdit() && h("a", { class: "action", href: "#/add" }, "Add a display"),
    ),
    h("div", { class: "line filters" }, search, groups),
    list,
    bar.element,
  );
}
