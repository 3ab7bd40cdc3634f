// Finding a display, and adding it.

import { call, messageOf, put } from "./api.js";
import { modelOptions } from "./configure.js";
import { button, card, fill, h } from "./dom.js";
import { editForm, folded, keysIn } from "./editing.js";
import { fieldFor } from "./fields.js";
import { esphomeFinder, networkProbe, PROBE_HINT, portList } from "./ports.js";
import { ApiError } from "./request.js";
import { site } from "./site.js";
import { sentence } from "./words.js";

/**
 * One that no display or group has, even if "-" is taken for "_".
 * @param {string} name
 * @param {string} family For a name that gives no letters.
 * @param {string[]} refused
 */
function freeId(name, family, refused) {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const words = /[a-z]/.test(plain) ? plain : `${family} ${plain}`;
  const base = words
    .replace(/[^a-z0-9]+/g, "_")
    .slice(0, 58)
    .replace(/^_|_$/g, "");
  const names = [...site.displays].flatMap(([id, display]) => [id, ...display.groups]);
  const taken = new Set(["bridge", ...refused, ...names.map((id) => id.replace(/[-_]+/g, "_"))]);
  let id = base;
  for (let number = 2; taken.has(id); number += 1) id = `${base}_${number}`;
  return id;
}

/**
 * @param {Found | undefined} found
 * @param {Record<string, Model>} models
 */
function modelInput(found, models) {
  const mustChoose = !found || found.other_models.length > 0;
  const fitting = found?.other_models.length ? [...found.other_models, found.display.model] : Object.keys(models);
  /** @type {[string, string][]} */
  const options = [["", "Choose…"], ...modelOptions(fitting, models)];
  let hint = "It says so itself.";
  if (!found) hint = "It is on the display's label.";
  else if (mustChoose)
    hint = `It gives no name that we know${found.on ? "" : ", and isn't on"}. These fit what answered.`;
  const value = mustChoose ? "" : found.display.model;
  return fieldFor({ key: "model", label: "Model", kind: "select", options, hint }, "", {
    value,
    source: "saved",
    locked: false,
  });
}

/**
 * @param {Target} target
 * @param {Found | undefined} found
 * @param {Record<string, Model>} models
 * @param {(id: string) => void} added
 */
function addForm(target, found, models, added) {
  const model = modelInput(found, models);
  const name = fieldFor(
    { key: "name", label: "Name", example: "Cinema", hint: "As it shows here and in Home Assistant." },
    "",
  );
  const hint = "It is in the topics and entity ids, and can't be changed later.";
  const ownId = fieldFor({ key: "id", label: "Id", example: "Made from the name", hint }, "");

  async function add() {
    const keys = keysIn([model, name]);
    if (!keys.model) throw new Error("choose its model");
    const serial_number = keys.model === found?.display.model ? found?.display.serial_number : undefined;
    const display = { ...keys, ...target, serial_number };
    // Another bridge on this broker may have the id.
    for (const refused = /** @type {string[]} */ ([]); ; ) {
      const id = String(ownId.read() ?? freeId(keys.name ?? "", models[keys.model]?.family ?? "display", refused));
      try {
        await put(`displays/${encodeURIComponent(id)}`, display, { "If-None-Match": "*" });
        return added(id);
      } catch (error) {
        if (ownId.read() || !(error instanceof ApiError) || error.status !== 412) throw error;
        refused.push(id);
      }
    }
  }
  return editForm({
    content: [model.element, name.element, folded("More", [ownId])],
    actions: [["Add the display", add]],
  });
}

/**
 * @param {(id: string) => void} added
 * @param {AbortSignal} signal
 */
export function displayFinder(added, signal) {
  /** @type {import("./ports.js").Offer} */
  function offer(target, found) {
    const holder = h("div");
    async function showForm() {
      const models = await call("models").catch((error) => fill(holder, sentence(messageOf(error))));
      if (!models) return;
      fill(holder, addForm(target, found, models, added));
      holder.scrollIntoView({ block: "nearest" });
    }
    if (found) showForm();
    else fill(holder, button("Add it all the same", showForm));
    return holder;
  }

  return h(
    "div",
    {},
    card("On a serial port", h("p", { class: "hint" }, PROBE_HINT), portList(offer, signal)),
    card("On the network", networkProbe(offer)),
    card("On an ESPHome device", esphomeFinder(offer)),
  );
}
