// All displays. Each row is made once and then patched, so that a thousand stay quick.

import { card, fill, h, setText } from "./dom.js";
import { groupCommands } from "./group.js";
import { mayEdit, site, watch } from "./site.js";
import { counted, sentence, shown, statusBadge, statusOf } from "./words.js";

/** What was last chosen, for a return to this view. */
const filter = { search: "", group: "" };

/** @param {string} id */
function makeRow(id) {
  const name = h("a", { href: `#/displays/${id}` });
  const about = h("small");
  const badge = statusBadge();
  const source = h("td", { class: "source" });
  const hours = h("td", { class: "hours" });
  const note = h("td", { class: "note" });
  const element = h("tr", {}, h("th", { scope: "row" }, name, about), h("td", {}, badge.element), source, hours, note);
  const row = {
    element,
    words: "",
    /** Of the last command to its group. */
    error: "",
    /** @param {Summary} display */
    update(display) {
      const isOffline = display.availability !== "online";
      setText(name, display.name);
      setText(about, [display.area, display.model_name].filter(Boolean).join(" · "));
      badge.update(display);
      setText(source, shown(display.state.source));
      setText(hours, shown(display.state.lamp_hours ?? display.state.backlight_hours, "h"));
      setText(note, sentence(isOffline ? display.connection : row.error));
      element.classList.toggle("offline", isOffline);
      const texts = [id, display.name, about.textContent, statusOf(display), source.textContent, ...display.groups];
      row.words = texts.join(" ").toLowerCase();
    },
  };
  return row;
}

function tally() {
  const displays = [...site.displays.values()];
  const offline = displays.filter((display) => display.availability !== "online").length;
  const on = displays.filter((display) => statusOf(display) === "on").length;
  return `${counted(displays.length, "display")} · ${on} on${offline > 0 ? ` · ${offline} offline` : ""}`;
}

/** @param {AbortSignal} signal */
export function overview(signal) {
  document.title = "dell2mqtt";
  /** @type {Map<string, ReturnType<typeof makeRow>>} */
  const rows = new Map();
  const body = h("tbody");
  const count = h("p", { class: "hint" });
  const empty = h("p", { class: "empty", role: "status" });
  const commands = h("div");
  const search = h("input", {
    type: "search",
    placeholder: "Search by name, area, model or status",
    "aria-label": "Search",
    value: filter.search,
    input: applyFilter,
  });
  const groups = h("select", { "aria-label": "Group", change: chooseGroup });

  function applyFilter() {
    filter.search = search.value;
    const words = search.value.toLowerCase().split(/\s+/);
    let visible = 0;
    for (const [id, row] of rows) {
      const isMember = !filter.group || site.displays.get(id)?.groups.includes(filter.group);
      const isHidden = !isMember || !words.every((word) => row.words.includes(word));
      if (row.element.hidden !== isHidden) row.element.hidden = isHidden;
      if (!isHidden) visible += 1;
    }
    if (rows.size > 0) setText(empty, visible > 0 ? "" : "No display matches.");
    else fill(empty, "There is no display yet. ", h("a", { href: "#/setup" }, "Find one under Set up."));
  }

  /** @param {Record<string, Result>} results */
  function showResults(results) {
    for (const [id, display] of site.displays) {
      const row = rows.get(id);
      if (!row) continue;
      row.error = results[id]?.error ?? "";
      row.update(display);
    }
  }

  function chooseGroup() {
    filter.group = groups.value;
    fill(commands, filter.group && groupCommands(filter.group, showResults));
    applyFilter();
  }

  function rebuild() {
    const order = new Intl.Collator(undefined, { numeric: true }).compare;
    const displays = [...site.displays].sort(([, a], [, b]) => order(a.name, b.name));
    rows.clear();
    for (const [id] of displays) rows.set(id, makeRow(id));
    fill(body, ...[...rows.values()].map((row) => row.element));
    const names = [...new Set(displays.flatMap(([, display]) => display.groups))].sort(order);
    const options = names.map((name) => h("option", { value: name, selected: name === filter.group }, name));
    fill(groups, h("option", { value: "" }, "Command a group…"), ...options);
    groups.hidden = names.length === 0;
    chooseGroup();
  }

  watch(signal, (changed, isWhole) => {
    if (isWhole) rebuild();
    for (const id of changed) rows.get(id)?.update(/** @type {Summary} */ (site.displays.get(id)));
    setText(count, tally());
    applyFilter();
  });

  const headings = ["Display", "Power", "Source", "Hours", "Problem"].map((text) => h("th", { scope: "col" }, text));
  const list = card("List", h("table", { class: "displays" }, h("thead", {}, h("tr", {}, ...headings)), body), empty);
  list.classList.add("flush");
  return h(
    "div",
    {},
    h(
      "div",
      { class: "title" },
      h("div", {}, h("h1", { tabindex: -1 }, "Displays"), count),
      mayEdit() && h("a", { class: "action", href: "#/add" }, "Add a display"),
    ),
    h("div", { class: "line filters" }, search, groups),
    commands,
    list,
  );
}
