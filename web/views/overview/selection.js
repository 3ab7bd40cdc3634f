// Commands for the displays that are selected in the list, and how the last ones have gone.

import { commandEach, messageOf } from "../../bridge/api.js";
import { nameOf, site } from "../../bridge/site.js";
import { recall, remember } from "../../bridge/storage.js";
import { batchReports, grouped, valuesText } from "../../ui/commands.js";
import { ARMING_TIME, confirmed } from "../../ui/confirm.js";
import { button, h, outcome, setText } from "../../ui/dom.js";
import { byText, counted, sentence } from "../../ui/words.js";
import { restoreButton } from "../backup/restore.js";
import { sharedSetting } from "./shared-setting.js";

/** The batches that the bridge still tells of, by their ids, the newest first. */
function knownBatches() {
  /** @type {import("../../ui/commands.js").Members} */
  const members = [];
  for (const [id, { outcomes }] of site.displays) for (const each of outcomes) if (each.batch) members.push([id, each]);
  members.sort(([, a], [, b]) => b.number - a.number);
  return grouped(members.map((member) => [member[1].batch?.id ?? "", member]));
}

/**
 * @param {Set<string>} selected
 * @param {object} list
 * @param {() => string[]} list.hidden Those of them that a filter hides.
 * @param {(ids: string[]) => void} list.unselect
 */
export function selectionBar(selected, list) {
  /** For a command that hasn't reached the bridge. */
  const note = outcome();
  const reports = batchReports();
  // It may scroll, which the keys can do only to what takes the focus.
  reports.element.tabIndex = 0;
  let isArmed = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let arming;

  /**
   * @param {Record<string, Value>} scene
   * @param {import("../../ui/commands.js").Names} [names]
   */
  async function send(scene, names, ids = [...selected]) {
    note.show("", "");
    await commandEach(ids, scene, valuesText(scene, names)).catch((error) =>
      note.show("bad", sentence(messageOf(error))),
    );
  }

  async function switchOff() {
    const [ids, hidden] = [[...selected], new Set(list.hidden())];
    const names = ids.map((id) => nameOf(id) + (hidden.has(id) ? " (hidden by the filter)" : "")).sort(byText);
    const texts = {
      question: `Switch off ${counted(ids.length, "display")}?`,
      detail: h("ul", {}, ...names.map((name) => h("li", {}, name))),
      yes: ids.length === 1 ? "Switch it off" : "Switch them off",
    };
    if ((ids.length === 1 && hidden.size === 0) || (await confirmed(texts))) send({ power: "OFF" }, {}, ids);
  }

  /** The bar may come up under a finger, between the two halves of a double tap. */
  function disarm() {
    isArmed = false;
    clearTimeout(arming);
    arming = setTimeout(() => ((isArmed = true), update()), ARMING_TIME);
  }

  /** A batch that still waits stays, since it may yet fail. */
  function clear() {
    const ended = [...knownBatches()].filter(([, members]) => members.every(([, { status }]) => status !== "waiting"));
    remember("cleared", ended.map(([id]) => id).join());
    note.show("", "");
    list.unselect([...selected]);
  }

  const count = h("strong", { tabindex: -1 });
  const dropHidden = button("", () => list.unselect(list.hidden()), "quiet");
  const on = button("", () => send({ power: "ON" }), "primary");
  const off = button("", switchOff);
  const setting = sharedSetting(selected, send);
  const restore = h("fieldset", { class: "last" }, ...restoreButton(() => [...selected], note, "quiet"));
  const actions = h("fieldset", { class: "line", hidden: true }, on, off, setting.element);
  const element = h(
    "section",
    { class: "card selection", "aria-label": "Selection" },
    // Above the buttons, so that these stay in their place as it grows.
    reports.element,
    h("div", { class: "line" }, count, dropHidden, restore, button("Clear", clear, "quiet last")),
    actions,
    note.element,
  );

  function update() {
    const cleared = recall("cleared")?.split(",") ?? [];
    reports.show([...knownBatches()].filter(([id]) => !cleared.includes(id)).map(([, members]) => members));
    if (actions.hidden && selected.size > 0) disarm();
    element.hidden = selected.size === 0 && !reports.element.firstChild && note.element.textContent === "";
    actions.hidden = restore.hidden = selected.size === 0;
    actions.disabled = restore.disabled = !isArmed || site.failure !== "";
    const hidden = list.hidden().length;
    dropHidden.hidden = hidden === 0;
    setText(dropHidden, `Unselect the ${hidden} hidden`);
    setText(count, selected.size > 0 ? `${counted(selected.size, "display")} selected` : "Nothing is selected");
    setText(on, `Switch on ${selected.size}`);
    setText(off, `Switch off ${selected.size}`);
    setting.update();
  }
  return { element, update, focus: () => count.focus() };
}
