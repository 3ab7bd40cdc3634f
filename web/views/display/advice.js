// A key that a diagnosis names, with a button that applies it.

import { call, messageOf, put } from "../../bridge/api.js";
import { mayEdit, site, watch } from "../../bridge/site.js";
import { linesFor, nested, whereSet } from "../../forms/fields.js";
import { button, fill, h, outcome } from "../../ui/dom.js";
import { sentence } from "../../ui/words.js";

/**
 * @param {string} id
 * @param {Advice} advice
 */
export function adviceRow(id, { key, value, reason }) {
  const note = outcome();
  const lines = h("div");
  const path = `displays.${id}.${key}`;

  async function apply() {
    note.show("busy", "Saving…");
    /** @type {Configuration} */
    const { displays, edit } = await call("configuration");
    const { keys = {}, revision = "" } = displays[id] ?? {};
    const owner = keys[key]?.locked ? keys[key] : undefined;
    if (owner || !edit) {
      const place = owner ?? keys.model;
      note.show("", `Set this in ${place?.locked ? whereSet(place) : "the configuration file"}:`);
      fill(lines, h("pre", { tabindex: 0 }, linesFor(path, value, place)));
      return;
    }
    const saved = Object.entries(keys).filter(([, entry]) => entry?.source === "saved");
    const kept = nested(saved.map(([name, entry]) => [name, entry?.value]));
    if (key === "model") {
      /** @type {string[]} */
      const inputs = (await call("models"))[String(value)].sources;
      kept.sources &&= Object.fromEntries(Object.entries(kept.sources).filter(([input]) => inputs.includes(input)));
      kept.hidden_sources &&= inputs.filter((input) => kept.hidden_sources.includes(input));
    }
    await put(`displays/${id}`, { ...kept, [key]: value }, { "If-Match": revision });
    note.show("good", "Saved.");
    dispatchEvent(new Event("advice"));
  }

  const label = mayEdit() ? `Set ${key}: ${value}` : `How to set ${key}`;
  const action = button(label, () => apply().catch((error) => note.show("bad", messageOf(error))), "primary");
  const row = h("div", { class: "line spread" }, h("p", {}, `${sentence(reason)}.`), action);
  return h("div", { class: "advice" }, row, note.element, lines);
}

/**
 * What the bridge advises for a display, for as long as it does.
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function adviceList(id, signal) {
  const list = h("div");
  let shown = "";
  watch(signal, () => {
    const advice = site.displays.get(id)?.advice ?? [];
    const now = JSON.stringify([advice, mayEdit()]);
    if (now !== shown) fill(list, ...advice.map((each) => adviceRow(id, each)));
    shown = now;
  });
  return list;
}
