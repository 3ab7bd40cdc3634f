// One setting of one display: what the display says, and what came of a command.

import { site } from "../bridge/site.js";
import { h, setText, sleep } from "../ui/dom.js";
import { linked, shown } from "../ui/words.js";
import { sender } from "./sender.js";
import { widgetFor } from "./widgets.js";

/** How long the page may take to hear of a change that a result has told of. */
const FEED_DELAY = 700;

/**
 * @param {string} id
 * @param {string} key
 * @param {Setting} setting
 * @param {AbortSignal} signal
 */
export function control(id, key, setting, signal) {
  const { note, send } = sender(id, (keys) => keys.join() === key, signal);
  /** @type {Value} What the widget rests on: the value that waits, or else the display's. */
  let known = null;
  /** While there are any, a slider stays where it was put. */
  let unfinished = 0;

  /** @param {Value} value */
  async function set(value) {
    unfinished += 1;
    const { data = {} } = (await send(key, value, widget.show !== undefined)) ?? {};
    if (key in data && data[key] !== known) {
      widget.show?.(data[key] ?? null);
      await sleep(FEED_DELAY);
    }
    unfinished -= 1;
    if (unfinished === 0) widget.show?.(known);
  }

  const widget = widgetFor(setting, `setting-${key}`, set, site.displays.get(id)?.name);
  const isLocked = setting.guarded && !setting.writable;
  const queued = h("small", { class: "queued" });
  const guess = h("small", { title: "The display can't report this, so it may have been changed there since." });
  const element = h(
    "fieldset",
    { class: `control ${setting.kind}`, "data-key": key },
    setting.kind !== "button" && h("div", {}, h("label", { for: `setting-${key}` }, setting.name), queued, guess),
    h("div", { class: "widget" }, ...widget.parts),
    note.element,
    isLocked && h("p", { class: "outcome" }, ...linked("This is guarded. Allow it under Configure, More.", id)),
  );
  /**
   * @param {Value} value
   * @param {boolean} isLive Whether it can be changed now.
   */
  const update = (value, isLive) => {
    // Anyone's, and also from before this view was opened. While it is on, none waits for long.
    const display = site.displays.get(id);
    const waiting = display?.state.status === "on" ? undefined : display?.waiting[key];
    // A list sends only a change. So it shows what waits, or the present value couldn't be chosen to undo that.
    known = setting.kind === "switch" ? value : (waiting ?? value);
    const both = `Now: ${shown(value, setting.unit)}. Next: ${shown(waiting, setting.unit)}`;
    setText(queued, waiting === undefined || waiting === value ? "" : both);
    setText(guess, !setting.readable && value !== null ? "Last sent" : "");
    element.disabled = isLocked || !isLive;
    // A switch shows only what is true, also while its command waits.
    if (unfinished === 0 || setting.kind === "switch") widget.show?.(known);
  };
  return { element, update };
}
