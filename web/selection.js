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
  /** @type {{id: string, error: string, isOver: () => boolean}[]} Those that the note tells of. */
  let failures = [];
  let ofAll = "";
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
    ofAll = `of ${counted(ids.length, "display")}`;
    failures = Object.entries(results).flatMap(([id, result]) =>
      result.error ? [{ id, error: result.error, isOver: endOfFailure(id, result, Object.keys(scene)) }] : [],
    );
    if (failures.length > 0) showFailures();
    else if (count("ok") < ids.length)
      note.show("", `Done on ${count("ok")} ${ofAll}. The others got a newer command.`);
    else note.show("good", `Done on ${counted(ids.length, "display")}.`);
    update();
  }

  function showFailures() {
    // A search may hide their rows.
    const causes = new Set(failures.map(({ error }) => error));
    const why = causes.size === 1 ? ended(sentence([...causes].join())) : "Their rows say why.";
    note.show("bad", `Failed on ${failures.length} ${ofAll}: ${namesOf(failures.map(({ id }) => id))} ${why}`);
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
    failures = [];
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
    const before = failures.length;
    failures = failures.filter(({ isOver }) => !isOver());
    if (failures.length < before) (failures.length > 0 ? showFailures : dropOutcome)();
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
