// Changes one key of a display, and keeps its others.

import { call, put } from "../bridge/api.js";
import { h } from "../ui/dom.js";
import { linesFor, nested, whereSet } from "./fields.js";

/**
 * Gives nothing once it is saved. If the page may not save it, it gives what to write, and where.
 * @param {string} id
 * @param {string} key
 * @param {(present: any, saved: Record<string, any>) => unknown} make Gives the value. It may change the other keys.
 */
export async function changeKey(id, key, make) {
  /** @type {Configuration} */
  const { displays, edit } = await call("configuration");
  const { keys = {}, revision = "" } = displays[id] ?? {};
  const entries = Object.entries(keys).filter(([, entry]) => entry?.source === "saved");
  const saved = nested(entries.map(([name, entry]) => [name, entry?.value]));
  const value = await make(keys[key]?.value, saved);
  if (edit && !keys[key]?.locked) {
    await put(`displays/${id}`, { ...saved, [key]: value }, { "If-Match": revision });
    return undefined;
  }
  const place = keys[key]?.locked ? keys[key] : keys.model;
  const where = place?.locked ? whereSet(place) : "the configuration file";
  return h(
    "div",
    {},
    h("p", { class: "outcome" }, `This page can't save that. Set it in ${where}, and reload the bridge:`),
    h("pre", { tabindex: 0 }, linesFor(`displays.${id}.${key}`, value ?? {}, place)),
  );
}
