// A display's saved scenes: buttons that recall them, and the ways to save, rename, update and delete one.

import { site, watch } from "../../bridge/site.js";
import { sender } from "../../controls/sender.js";
import { changeKey } from "../../forms/display-keys.js";
import { confirmed } from "../../ui/confirm.js";
import { button, card, catchFocus, fill, h, setText, tickBox } from "../../ui/dom.js";
import { SECTIONS, statusOf } from "../../ui/words.js";
import { readState } from "../backup/backup.js";

/** @typedef {[name: string, values: Record<string, Value | undefined>][]} Scenes In their order. */
/** @typedef {Omit<Parameters<typeof confirmed>[0], "action"> & {change: (scenes: Scenes) => Promise<Scenes> | Scenes}} Edit */

const USUAL_SECTIONS = ["everyday", "picture"];

/** @param {string} [former] The name of the scene that is being renamed. */
function nameField(former) {
  const input = h("input", { type: "text", id: "scene-name", value: former, placeholder: "Film", autocomplete: "off" });
  /** @param {Scenes} scenes */
  function read(scenes) {
    const name = input.value.trim();
    if (!name) throw new Error("give it a name");
    if (name !== former && scenes.some(([other]) => other === name))
      throw new Error("there is a scene with this name already; update that one, or choose another name");
    return name;
  }
  return { element: h("div", { class: "field" }, h("label", { for: input.id }, "Name"), input), read };
}

/** @param {string} id */
async function readWhileOn(id) {
  const reading = await readState(id);
  if (!reading.fresh) throw new Error("it isn't on, so its settings can't be read");
  return reading;
}

/**
 * @param {string} id
 * @param {Record<string, Setting>} settings
 * @returns {Edit}
 */
function saving(id, settings) {
  const name = nameField();
  const texts = { question: "Save as a scene", yes: "Save", isHarmless: true };
  const { state = {} } = site.displays.get(id) ?? {};
  if (state.power === "OFF") {
    const hint = h("p", { class: "hint" }, "It is off, so this scene only switches it off.");
    return {
      ...texts,
      detail: h("div", {}, name.element, hint),
      change: (scenes) => [...scenes, [name.read(scenes), { power: "OFF" }]],
    };
  }

  const held = Object.entries(settings).filter(([key, { writable }]) => writable && key in state && key !== "power");
  const choices = Object.entries(SECTIONS).flatMap(([section, label]) => {
    const own = held.filter(([, setting]) => setting.section === section);
    const { box, element } = tickBox(label, USUAL_SECTIONS.includes(section));
    const names = h("small", {}, own.map(([, setting]) => setting.name).join(", "));
    return own.length > 0
      ? [{ keys: own.map(([key]) => key), box, element: h("div", { class: "section" }, element, names) }]
      : [];
  });
  const power = tickBox("Switch it on", true);
  choices.unshift({ keys: ["power"], box: power.box, element: h("div", { class: "section" }, power.element) });

  /** @param {Scenes} scenes */
  async function change(scenes) {
    const title = name.read(scenes);
    const { state } = await readWhileOn(id);
    const keys = choices.flatMap(({ keys, box }) => (box.checked ? keys : [])).filter((key) => state[key] !== null);
    if (keys.length === 0) throw new Error("tick something whose value is known");
    return /** @type {Scenes} */ ([...scenes, [title, Object.fromEntries(keys.map((key) => [key, state[key]]))]]);
  }
  return { ...texts, detail: h("div", {}, name.element, ...choices.map(({ element }) => element)), change };
}

/**
 * @param {string} scene
 * @returns {Edit}
 */
function renaming(scene) {
  const name = nameField(scene);
  const hint = h(
    "p",
    { class: "hint" },
    "Automations that recall it, and its entity in Home Assistant, change with its name.",
  );
  return {
    question: `Rename ${scene}`,
    detail: h("div", {}, name.element, hint),
    yes: "Rename",
    isHarmless: true,
    change: (scenes) => scenes.map(([each, values]) => [each === scene ? name.read(scenes) : each, values]),
  };
}

/**
 * @param {string} id
 * @param {string} scene
 * @returns {Edit}
 */
const updating = (id, scene) => ({
  question: `Update ${scene}?`,
  detail: "Each setting that it holds takes the display's present value. What it does to the power stays.",
  yes: "Update it",
  async change(scenes) {
    const { state } = await readWhileOn(id);
    const updated = (/** @type {Scenes[number][1]} */ values) =>
      Object.fromEntries(
        Object.entries(values).map(([key, old]) => [key, key === "power" ? old : (state[key] ?? old)]),
      );
    return scenes.map(([each, values]) => [each, each === scene ? updated(values) : values]);
  },
});

/**
 * @param {string} scene
 * @returns {Edit}
 */
const deleting = (scene) => ({
  question: `Delete ${scene}?`,
  detail: "Its entity in Home Assistant goes with it.",
  yes: "Delete it",
  change: (scenes) => scenes.filter(([each]) => each !== scene),
});

/**
 * @param {string} id
 * @param {() => Record<string, Setting>} settings
 * @param {AbortSignal} signal
 */
export function scenesCard(id, settings, signal) {
  // A scene that was sent as a whole, and not by its name, has no other control to show its failure.
  const { note, send } = sender(id, (keys) => keys.length > 1 || keys.includes("scene"), signal);
  const buttons = h("div", { class: "line widget scenes", role: "group", "aria-label": "Recall a scene" });
  const list = h("ul", { class: "ports" });
  const editor = h("details", { class: "more" }, h("summary", {}, "Edit scenes"), list);
  const next = h("small", { class: "queued" });
  const elsewhere = h("div");
  const save = button("Save as a scene…", () => edit(saving(id, settings())), "quiet");

  /** @param {Edit} edit */
  async function edit({ change, ...texts }) {
    const make = async (/** @type {object | null} */ present) => {
      const scenes = await change(Object.entries(present ?? {}));
      return scenes.length > 0 ? Object.fromEntries(scenes) : undefined;
    };
    await confirmed({ ...texts, action: async () => fill(elsewhere, await changeKey(id, "scenes", make)) });
    catchFocus(save);
  }

  /** @param {string[]} scenes */
  function draw(scenes) {
    const action = (/** @type {string} */ label, /** @type {string} */ scene, /** @type {() => Edit} */ make) =>
      h("button", { type: "button", "aria-label": `${label} ${scene}`, click: () => edit(make()) }, label);
    const rowFor = (/** @type {string} */ scene) =>
      h(
        "li",
        { class: "line" },
        h("h3", {}, scene),
        action("Update", scene, () => updating(id, scene)),
        action("Rename", scene, () => renaming(scene)),
        action("Delete", scene, () => deleting(scene)),
      );
    const hadFocus = list.contains(document.activeElement);
    fill(buttons, ...scenes.map((scene) => button(scene, () => send("scene", scene, true))));
    fill(list, ...scenes.map(rowFor));
    editor.hidden = buttons.hidden = scenes.length === 0;
    if (hadFocus) catchFocus(save);
  }

  let drawn = "";
  watch(signal, () => {
    const display = site.displays.get(id);
    if (!display) return;
    if (drawn !== (drawn = JSON.stringify(display.scenes))) draw(display.scenes);
    // During a warm-up, the scene that it was left in is about to give way.
    const waiting = display.outcomes.find(({ status, values }) => status === "waiting" && values.scene)?.values.scene;
    setText(next, waiting && statusOf(display) !== "on" ? `Next: ${waiting}` : "");
    for (const each of buttons.querySelectorAll("button")) {
      each.ariaPressed = String(each.textContent === display.scene && !next.textContent);
      each.disabled = site.failure !== "";
    }
    const isOff = display.availability === "online" && display.state.power === "OFF";
    save.disabled = site.failure !== "" || !(isOff || statusOf(display) === "on");
  });

  return card("Scenes", h("div", { class: "line recall" }, buttons, next, save, editor, note.element), elsewhere);
}
