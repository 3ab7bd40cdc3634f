// The bridge's recent log.

import { call } from "./api.js";
import { card, h, sleep } from "./dom.js";

/** @typedef {{time: number, level: string, text: string}} Line */

/** @param {Line} line */
function rowOf({ time, level, text }) {
  const when = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "medium", hour12: false });
  return h("li", { "data-level": level }, h("small", {}, `${when} ${level}`), text);
}

/** @param {AbortSignal} signal */
export function logCard(signal) {
  const list = h("ol", { class: "log" });

  /** @type {Map<string, HTMLElement>} */
  let rows = new Map();

  /**
   * A row that is there stays, so that the reader keeps their place and their selection.
   * @param {Line[]} lines
   */
  function show(lines) {
    const former = rows;
    rows = new Map();
    for (const line of lines) {
      const key = JSON.stringify(line);
      if (!rows.has(key)) rows.set(key, former.get(key) ?? list.insertBefore(rowOf(line), list.firstChild));
    }
    for (const [key, row] of former) if (!rows.has(key)) row.remove();
  }

  async function follow() {
    for (; !signal.aborted; await sleep(2000, signal)) {
      /** @type {Line[] | undefined} */
      const lines = document.hidden ? undefined : await call("log", { signal }).catch(() => undefined);
      if (lines) show(lines);
    }
  }

  follow();
  const scroll = h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Lines" }, list);
  return card("Log", h("p", { class: "hint" }, "The last 200 lines, newest first."), scroll);
}
