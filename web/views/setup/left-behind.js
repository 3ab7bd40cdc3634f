// Former displays whose topics, and so whose devices in Home Assistant, are still on the broker.

import { call, messageOf } from "../../bridge/api.js";
import { mayEdit, site, watch } from "../../bridge/site.js";
import { button, card, fill, h, outcome } from "../../ui/dom.js";
import { ended, sentence } from "../../ui/words.js";

/** @param {AbortSignal} signal */
export function leftBehindCard(signal) {
  const list = h("ul", { class: "ports" });
  const note = outcome();
  const hint =
    "These are no longer in the configuration, but their topics and their devices in Home Assistant are still there.";
  const element = card("Former displays", h("p", { class: "hint" }, hint), list, note.element);

  /** @param {string} id */
  async function clear(id) {
    if (note.element.dataset.mood === "busy") return;
    note.show("busy", "Clearing…");
    await call(`left_behind/${id}`, { method: "DELETE" }).then(
      ({ forgotten }) =>
        note.show(forgotten ? "good" : "bad", `The topics of ${id} ${forgotten ? "are gone" : "couldn't be cleared"}.`),
      (error) => note.show("bad", sentence(messageOf(error))),
    );
  }

  /** @param {[string, string]} entry */
  function rowFor([id, reason]) {
    const action = mayEdit() ? button("Clear its topics", () => clear(id)) : h("code", {}, `dell2mqtt forget ${id}`);
    const why = reason && h("p", { class: "outcome", "data-mood": "bad" }, ended(sentence(reason)));
    return h("li", {}, h("div", { class: "line spread" }, h("h3", {}, id), action), why);
  }

  let drawn = "";
  watch(signal, () => {
    const entries = Object.entries(site.bridge?.left_behind ?? {});
    if (drawn !== (drawn = JSON.stringify(entries))) fill(list, ...entries.map(rowFor));
    element.hidden = entries.length === 0 && note.element.textContent === "";
  });
  return element;
}
