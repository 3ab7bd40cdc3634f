// One setting of one display: what the display says, and what came of a command.

import { site } from "../bridge/site.js";
import { h, setText, sleep } from "../ui/dom.js";
import { shown } from "../ui/words.js";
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
  const { note, send } = sender(id, signal);
  /** @type {Value} */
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
  const element = h(
    "fieldset",
    { class: `control ${setting.kind}`, "data-key": key },
    setting.kind !== "button" && h("div", {}, h("label", { for: `setting-${key}` }, setting.name), queued),
    h("div", { class: "widget" }, ...widget.parts),
    note.element,
  );
  if (isLocked) note.show("", `It needs "allow: ${key}".`);
  /**
   * @param {Value} value
   * @param {boolean} isLive Whether it can be changed now.
   */
  const update = (value, isLive) => {
    known = value;
    // Anyone's, and also from before this view was opened. While it is on, none waits for long.
    const display = site.displays.get(id);
    const waiting = display?.state.status === "on" ? undefined : display?.waiting[key];
    setText(queued, waiting === undefined ? "" : `Next: ${shown(waiting, setting.unit)}`);
    element.disabled = isLocked || !isLive;
    // A switch shows only what is true, also while its command waits.
    if (unfinished === 0 || setting.kind === "switch") widget.show?.(value);
  };
  return { element, update };
}
