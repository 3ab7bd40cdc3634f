// Commands for the displays that are selected in the list.

import { commandEach } from "./api.js";
import { ARMING_TIME, confirmed } from "./confirm.js";
import { button, h, outcome, setText } from "./dom.js";
import { endOfFailure } from "./failures.js";
import { byText } from "./order.js";
import { sharedSetting } from "./shared.js";
import { site } from "./site.js";
import { counted, ended, sentence } from "./words.js";

/** @param {string[]} ids */
function namesOf(ids) {
  const names = ids
    .map((id) => site.displays.get(id)?.name ?? id)
    .sort(byText)
    .slice(0, 5);
  return names.join(", ") + (ids.length > names.length ? ` and ${ids.length - names.length} more.` : ".");
}

/**
 * @param {Set<string>} selected
 * @param {object} list
 * @param {() => void} list.clear
 * @param {(results: Record<string, Result>, keys: string[]) => void} list.showResults Puts each failure in its row.
 */
export function selectionBar(selected, list) {
  const note = outcome();
  let newest = 0;
  /** @type {(() => boolean)[]} For each failure that the note tells of. */
  let failures = [];
  let isArmed = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let arming;

  /**
   * @param {string[]} ids
   * @param {Record<string, Value>} scene
   */
  async function send(ids, scene) {
    const turn = ++newest;
    note.show("busy", `Waiting for ${counted(ids.length, "display")}…`);
    list.showResults({}, []);
    failures = [];
    const results = await commandEach(ids, scene);
    if (turn < newest) return;
    list.showResults(results, Object.keys(scene));
    const count = (/** @type {string} */ status) =>
      Object.values(results).filter((result) => result.status === status).length;
    const ofAll = `of ${counted(ids.length, "display")}`;
    const failed = Object.entries(results).filter(([, result]) => result.error);
    failures = failed.map(([id, result]) => endOfFailure(id, result, Object.keys(scene)));
    // A search may hide their rows.
    const causes = new Set(failed.map(([, result]) => result.error ?? ""));
    const why = causes.size === 1 ? ended(sentence([...causes].join())) : "Their rows say why.";
    if (failed.length > 0)
      note.show("bad", `Failed on ${failed.length} ${ofAll}: ${namesOf(failed.map(([id]) => id))} ${why}`);
    else if (count("ok") < ids.length)
      note.show("", `Done on ${count("ok")} ${ofAll}. The others got a newer command.`);
    else note.show("good", `Done on ${counted(ids.length, "display")}.`);
    update();
  }

  async function switchOff() {
    const ids = [...selected];
    const texts = {
      question: `Switch off ${counted(ids.length, "display")}?`,
      detail: namesOf(ids),
      yes: "Switch them off",
    };
    if (ids.length === 1 || (await confirmed(texts))) send(ids, { power: "OFF" });
  }

  /** It would pass for the outcome of what is being chosen now. */
  function dropOutcome() {
    if (note.element.dataset.mood !== "busy") note.show("", "");
  }

  /** The bar may come up under a finger, between the two halves of a double tap. */
  function disarm() {
    isArmed = false;
    clearTimeout(arming);
    arming = setTimeout(() => ((isArmed = true), update()), ARMING_TIME);
  }

  function close() {
    newest += 1;
    note.show("", "");
    list.showResults({}, []);
    list.clear();
  }

  const count = h("strong");
  const on = button("", () => send([...selected], { power: "ON" }), "primary");
  const off = button("", switchOff);
  const setting = sharedSetting(selected, send, dropOutcome);
  const actions = h("fieldset", { class: "line", hidden: true }, on, off, setting.element);
  const element = h(
    "section",
    { class: "card selection", "aria-label": "Selection" },
    h("div", { class: "line spread" }, count, button("Clear", close, "quiet")),
    actions,
    note.element,
  );

  function update() {
    const hadFailures = failures.length > 0;
    failures = failures.filter((isOver) => !isOver());
    if (hadFailures && failures.length === 0) dropOutcome();
    if (actions.hidden && selected.size > 0) disarm();
    element.hidden = selected.size === 0 && note.element.textContent === "";
    actions.hidden = selected.size === 0;
    actions.disabled = !isArmed || site.failure !== "";
    setText(count, `${counted(selected.size, "display")} selected`);
    setText(on, `Switch on ${selected.size}`);
    setText(off, `Switch off ${selected.size}`);
    setting.update();
  }
  return { element, update, dropOutcome };
}
