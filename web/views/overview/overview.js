// All displays: a list to search, sort and select from.

import { mayEdit, site, watch } from "../../bridge/site.js";
import { button, card, fill, h, setText } from "../../ui/dom.js";
import { counted, statusOf } from "../../ui/words.js";
import { filterBar } from "./filters.js";
import { makeRow } from "./row.js";
import { selectionBar } from "./selection.js";
import { comparison, sortingHeadings } from "./sorting.js";

/** What was last chosen, for a return to this view. */
const choices = {
  order: { column: "Problem", isReversed: false },
  /** @type {Set<string>} A display stays in it when a filter hides it. */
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
  const filters = filterBar(filter);
  const bar = selectionBar(selected, {
    hidden: () => [...selected].filter((id) => rows.get(id)?.element.hidden),
    unselect(ids) {
      for (const id of ids) selected.delete(id);
      showSelection();
      all.focus({ preventScroll: true });
    },
  });
  const toBar = button("Go to the selection's commands", bar.focus, "skip");
  const shownRows = () => [...rows.values()].filter((row) => !row.element.hidden);

  /** @param {Event} event */
  function selectOne({ target }) {
    const box = /** @type {HTMLInputElement} */ (target);
    selected[box.checked ? "add" : "delete"](box.value);
    showSelection();
  }

  /** @param {boolean} isSelected */
  function selectAll(isSelected) {
    for (const row of shownRows()) selected[isSelected ? "add" : "delete"](row.id);
    showSelection();
  }

  function showSelection() {
    for (const id of selected) if (!rows.has(id)) selected.delete(id);
    for (const [id, { box }] of rows) if (box.checked !== selected.has(id)) box.checked = selected.has(id);
    const shown = shownRows();
    const ticked = shown.filter(({ id }) => selected.has(id)).length;
    all.checked = ticked > 0 && ticked === shown.length;
    all.indeterminate = ticked > 0 && !all.checked;
    toBar.hidden = selected.size === 0;
    bar.update();
  }

  function filter() {
    const matches = filters.matcher();
    for (const row of rows.values()) {
      const isHidden = !matches(row);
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
    filters.takeDisplays();
  }

  watch(signal, (changed, isWhole) => {
    if (isWhole) takeDisplays();
    for (const id of changed) rows.get(id)?.update(/** @type {Summary} */ (site.displays.get(id)));
    setText(count, tally());
    sort(changed);
    filter();
  });

  const headings = [
    h("th", { scope: "col", class: "pick" }, h("label", {}, all), toBar),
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
    filters.element,
    list,
    bar.element,
  );
}
