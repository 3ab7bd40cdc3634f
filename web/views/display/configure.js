// One display's keys, and removing it.

import { call, messageOf, put } from "../../bridge/api.js";
import { editForm, folded, fromConfiguration, keysIn } from "../../forms/edit-form.js";
import { fieldFor, whereSet } from "../../forms/fields.js";
import { confirmed, dropUnsaved } from "../../ui/confirm.js";
import { button, card, h, outcome } from "../../ui/dom.js";
import { ended, labelOf, sentence } from "../../ui/words.js";

/** @type {Field} */
export const AREA = {
  key: "area",
  label: "Area",
  hint: "Home Assistant takes it only when it first sees the display.",
};

/** @type {Field[]} */
const NAMES = [
  { key: "name", label: "Name", hint: "Its topics and entity ids stay as they are." },
  AREA,
  {
    key: "groups",
    label: "Groups",
    kind: "ids",
    example: "living room, all",
    hint: 'Put commas between them. A group takes one command for all of its members, and "living room" becomes living_room.',
  },
];

/** @type {Field[]} */
const LINE = [
  { key: "serial_number", label: "Serial number", hint: "No other unit on this port is driven." },
  { key: "silent_standby", label: "It answers nothing in standby", kind: "check" },
  { key: "baud", label: "Baud rate" },
  { key: "timeout", label: "Seconds to wait for a reply" },
  { key: "gap", label: "Seconds to pause after each reply", example: "Learned" },
  { key: "poll.fast", label: "Seconds between reads of power and source" },
  { key: "poll.slow", label: "Seconds between reads of the rest" },
];

/**
 * @param {string[]} ids
 * @param {Record<string, Model>} models
 * @returns {[string, string][]}
 */
export function modelOptions(ids, models) {
  /** @type {[string, string][]} */
  const options = ids.map((id) => {
    const { name = id, family = "" } = models[id] ?? {};
    return [id, id.startsWith("generic") ? `Another ${name}` : `${name} ${family}`];
  });
  const rank = (/** @type {string} */ id) => Number(id.startsWith("generic"));
  return options.sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b, "en", { numeric: true }));
}

/** @type {Field[]} Their options are the model's inputs. */
const INPUTS = [
  { key: "sources", label: "Your names for its inputs", kind: "names" },
  { key: "hidden_sources", label: "Inputs to leave out of lists", kind: "choices" },
];

/**
 * @param {Entries} keys
 * @returns {Field[]}
 */
function keyFields({ encryption_key }) {
  /** @type {Field[]} */
  const fields = [{ key: "encryption_key", label: "Encryption key", kind: "password", hint: "The ESPHome device's." }];
  if (encryption_key?.source === "saved")
    fields.push({ key: "no_key", label: "The device has no key any more", kind: "check" });
  return fields;
}

/**
 * @param {import("../../forms/edit-form.js").Input[]} inputs
 * @param {string} [saved] The port, for when its field is locked.
 */
function showKeyForEsphome(inputs, saved) {
  const port = inputs.find((input) => input.key === "port");
  const follow = () => {
    const isEsphome = /^\s*esphome:/i.test(String(port?.read() ?? saved));
    for (const { key, element } of inputs) if (key.endsWith("_key")) element.hidden = !isEsphome;
  };
  port?.element.addEventListener("input", follow);
  follow();
}

/**
 * @param {Entries} keys
 * @param {Record<string, Model>} models
 * @param {Port[]} ports
 * @returns {Record<"unit" | "allow", Field[]>}
 */
function fieldsOfUnit(keys, models, ports) {
  const { guarded = [] } = models[keys.model?.value] ?? {};
  const suggestions = ports.filter((port) => !port.display).map((port) => port.port);
  const allowed = [...new Set([...guarded, ...(keys.allow?.value ?? [])])];
  return {
    unit: [
      { key: "model", label: "Model", kind: "select", options: modelOptions(Object.keys(models), models) },
      {
        key: "port",
        label: "Port",
        suggestions,
        hint: "A serial port of this machine, tcp://host:port, rfc2217://host:port or esphome://host/?port_name=NAME.",
      },
      ...keyFields(keys),
    ],
    allow: [
      {
        key: "allow",
        label: "Guarded things to allow",
        kind: "choices",
        options: allowed.map((id) => [id, labelOf(id)]),
      },
    ],
  };
}

/**
 * @param {string} id
 * @param {Entries} keys
 * @param {string} revision
 */
function removalCard(id, keys, revision) {
  const owner = [keys.model, keys.port].find((entry) => entry?.locked);
  if (owner) return card("Remove", h("p", { class: "hint" }, `It is in ${whereSet(owner)}, so take it out there.`));
  const note = outcome();
  const action = button("Remove…", remove, "danger");
  const texts = {
    question: `Remove ${keys.name?.value}?`,
    detail: "Its topics and its device in Home Assistant go with it.",
    yes: "Remove it",
    no: "Keep it",
  };

  async function remove() {
    if (!(await confirmed(texts))) return;
    action.disabled = true;
    note.show("busy", "Removing…");
    try {
      const { reason, left_behind } = await call(`configuration/displays/${id}`, {
        method: "DELETE",
        headers: { "If-Match": revision },
      });
      dropUnsaved();
      location.hash = "#/";
      const removed = `${keys.name?.value} is removed. `;
      const detail = left_behind
        ? [
            removed,
            `But its topics aren't known to be gone: ${ended(reason)} `,
            h("a", { href: "#/setup" }, "Finish under Set up."),
          ]
        : [removed, reason && ended(sentence(reason))];
      dispatchEvent(new CustomEvent("notice", { detail }));
    } catch (error) {
      note.show("bad", sentence(messageOf(error)));
      action.disabled = false;
    }
  }

  return card("Remove", h("p", { class: "hint" }, "The display itself is left as it is."), action, note.element);
}

/**
 * A field that is made anew for each model that is chosen, since another model has other inputs.
 * @param {Field} field
 * @param {string} above
 * @param {Entries} keys
 * @param {Record<string, Model>} models
 * @param {import("../../forms/edit-form.js").Input} [model]
 */
function followModel(field, above, keys, models, model) {
  const make = (/** @type {string} */ name, /** @type {Entry | undefined} */ entry) =>
    fieldFor({ ...field, options: models[name]?.sources.map((id) => [id, id]) }, above, entry);
  let name = keys.model?.value;
  let value = keys[field.key]?.value;
  const input = make(name, keys[field.key]);
  model?.element.addEventListener("change", () => {
    if (keys[field.key]?.locked) return;
    // What is typed or ticked stays, in case its input comes back.
    const given = /** @type {any} */ (input.read());
    const isAbsent = (/** @type {string} */ id) => !models[name]?.sources.includes(id);
    value = field.kind === "names" ? { ...value, ...given } : [...(value ?? []).filter(isAbsent), ...(given ?? [])];
    name = String(model.read());
    const next = make(name, { value, source: "saved", locked: false });
    input.element.replaceWith(next.element);
    Object.assign(input, next);
  });
  return input;
}

/** @param {string} id */
export const configureTab = (id) =>
  fromConfiguration(async (configuration, again, news) => {
    const display = configuration.displays[id];
    if (!display) throw new Error("it isn't in the configuration");
    const [models, ports] = await Promise.all([call("models"), call("ports").catch(() => [])]);
    const fields = fieldsOfUnit(display.keys, models, ports);
    /** @param {Field[]} some */
    const inputsFor = (some) => some.map((field) => fieldFor(field, `displays.${id}.`, display.keys[field.key]));
    const usual = inputsFor([...NAMES, ...fields.unit]);
    const model = usual.find((input) => input.key === "model");
    showKeyForEsphome(usual, display.keys.port?.value);
    const sources = INPUTS.map((field) => followModel(field, `displays.${id}.`, display.keys, models, model));
    const rare = inputsFor([...LINE, ...fields.allow]);

    const save = async () => {
      const { no_key, ...keys } = keysIn([...usual, ...sources, ...rare].filter((input) => !input.element.hidden));
      if (no_key && keys.encryption_key) throw new Error("either give a key, or tick that the device has none");
      // A save replaces all of the display's saved keys, and this form has no field for its scenes.
      if (display.keys.scenes?.source === "saved") keys.scenes = display.keys.scenes.value;
      await put(`displays/${id}`, no_key ? { ...keys, encryption_key: "" } : keys, { "If-Match": display.revision });
      await again("Saved.");
    };
    const form = editForm({
      content: [...[...usual, ...sources].map((input) => input.element), folded("More", rare)],
      actions: [["Save", save]],
      isReadOnly: !configuration.edit,
      news,
      refresh: () => again(),
    });
    const removal = configuration.edit && removalCard(id, display.keys, display.revision);
    return h("div", { class: "narrow" }, card("Configuration", form), removal);
  });
