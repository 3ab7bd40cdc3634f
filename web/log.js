// The bridge's recent log.

import { call } from "./api.js";
import { card, fill, h, sleep } from "./dom.js";

/** @param {AbortSignal} signal */
export function logCard(signal) {
  const list = h("ol", { class: "log" });

  async function follow() {
    for (let shown = ""; !signal.aborted; await sleep(2000, signal)) {
      /** @type {{time: number, level: string, text: string}[] | undefined} */
      const lines = document.hidden ? undefined : await call("log", { signal }).catch(() => undefined);
      if (!lines || JSON.stringify(lines) === shown) continue;
      shown = JSON.stringify(lines);
      const rows = lines.reverse().map(({ time, level, text }) => {
        const when = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "medium", hour12: false });
        return h("li", { "data-level": level }, h("small", {}, `${when} ${level}`), text);
      });
      fill(list, ...rows);
    }
  }

  follow();
  const scroll = h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Lines" }, list);
  return card("Log", h("p", { class: "hint" }, "The last 200 lines, newest first."), scroll);
}
