// The first run, a step at a time. Adding a later display takes the last two steps.

import { call, messageOf, put } from "../../bridge/api.js";
import { ApiError } from "../../bridge/request.js";
import { site, watch } from "../../bridge/site.js";
import { editForm, folded, keysIn } from "../../forms/edit-form.js";
import { fieldFor } from "../../forms/fields.js";
import { dropUnsaved } from "../../ui/confirm.js";
import { button, card, fill, h, setText } from "../../ui/dom.js";
import { ended, idFrom, sentence, statusBadge } from "../../ui/words.js";
import { adviceList } from "../display/advice.js";
import { AREA, modelOptions } from "../display/configure.js";
import { brokerForm, brokerState, homeAssistantState } from "./broker.js";
import { passwordForm } from "./password.js";
import { esphomeFinder, networkProbe, portList, PROBE_HINT } from "./ports.js";

// Finding a display, and adding it.

/**
 * One that no display or group has, even if "-" is taken for "_".
 * @param {string} name
 * @param {string} family For a name that gives no letters.
 * @param {string[]} refused
 */
function freeId(name, family, refused) {
  const base = /[a-z]/.test(idFrom(name)) ? idFrom(name) : idFrom(`${family} ${name}`);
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
  const own = found && models[found.display.model];
  // A projector and a monitor don't understand each other's frames.
  const akin = Object.keys(models).filter((id) => !own || models[id]?.family === own.family);
  const fitting = found?.other_models.length ? [...found.other_models, found.display.model] : akin;
  /** @type {[string, string][]} */
  const options = [["", "Choose…"], ...modelOptions(fitting, models)];
  let hint = `It says that it is a ${own?.name} ${own?.family}.`;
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
  const area = fieldFor({ ...AREA, example: "Living room" }, "");
  const hint = "It is in the topics and entity ids, and can't be changed later.";
  const ownId = fieldFor({ key: "id", label: "Id", example: "Made from the name", hint }, "");

  async function add() {
    const keys = keysIn([model, name, area]);
    if (!keys.model) throw new Error("choose its model");
    const serial_number = keys.model === found?.display.model ? found?.display.serial_number : undefined;
    const display = { ...keys, ...target, serial_number };
    // Another bridge on this broker may have the id.
    for (const refused = /** @type {string[]} */ ([]); ; ) {
      const id = String(ownId.read() ?? freeId(keys.name ?? "", models[keys.model]?.family ?? "display", refused));
      try {
        await put(`displays/${encodeURIComponent(id)}`, display, { "If-None-Match": "*" });
        dropUnsaved();
        return added(id);
      } catch (error) {
        if (ownId.read() || !(error instanceof ApiError) || error.status !== 412) throw error;
        refused.push(id);
      }
    }
  }
  return editForm({
    content: [model.element, name.element, area.element, folded("More", [ownId])],
    actions: [["Add the display", add]],
  });
}

/**
 * @param {(id: string) => void} added
 * @param {AbortSignal} signal
 */
function displayFinder(added, signal) {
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

const STEPS = ["Password", "Broker", "Display", "Done"];

/**
 * @param {string} title
 * @param {string | false} step False outside the first run.
 * @param {import("../../ui/dom.js").Child[]} content
 */
function page(title, step, ...content) {
  document.title = `${title} · dell2mqtt`;
  const steps = STEPS.map((name) => h("li", { "aria-current": name === step && "step" }, name));
  return h(
    "div",
    { class: "narrow" },
    step && h("ol", { class: "steps", "aria-label": "Steps" }, ...steps),
    h("div", { class: "title" }, h("h1", { tabindex: -1 }, title)),
    ...content,
  );
}

export const passwordStep = () =>
  page(
    "Choose a password",
    "Password",
    card(
      "For this page",
      h("p", { class: "hint" }, "Whoever has it can command and change the displays."),
      passwordForm("Go on"),
    ),
  );

/**
 * @param {AbortSignal} signal
 * @param {string | false} [step]
 */
export function addView(signal, step = false) {
  const added = (/** @type {string} */ id) => (location.hash = `#/added/${id}`);
  return page("Add a display", step, displayFinder(added, signal));
}

/** @param {AbortSignal} signal */
export function startView(signal) {
  const holder = h("div");
  let isPastBroker = false;
  function goOn() {
    if (isPastBroker) return;
    isPastBroker = true;
    fill(holder, addView(signal, "Display"));
    holder.querySelector("h1")?.focus();
  }

  if (!site.bridge?.broker.connected) {
    const hint =
      "The one that Home Assistant's MQTT integration uses. With the Mosquitto add-on, that is Home Assistant's own address.";
    const state = site.bridge?.broker.server && brokerState(signal);
    const later = h("p", { class: "later" }, button("Do this later", goOn));
    fill(
      holder,
      page(
        "Connect to the broker",
        "Broker",
        card("MQTT broker", h("p", { class: "hint" }, hint), state, brokerForm(goOn)),
        later,
      ),
    );
  }
  // The add-on may find one by itself.
  watch(signal, () => site.bridge?.broker.connected && goOn());
  return holder;
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function addedView(id, signal) {
  const name = h("h3");
  const badge = statusBadge();
  const about = h("p", { class: "outcome" });
  watch(signal, () => {
    const display = site.displays.get(id);
    badge.element.hidden = !display;
    if (!display) return;
    const isOnline = display.availability === "online";
    setText(name, `${display.name}, a Dell ${display.model_name}`);
    badge.update(display);
    const problems = display.problems.map(({ text }) => ended(sentence(text)));
    about.dataset.mood = problems.length === 0 ? "good" : "bad";
    setText(about, [...(isOnline ? ["It answers."] : []), ...problems].join(" "));
  });
  const links = h(
    "div",
    { class: "line" },
    h("a", { class: "action primary", href: `#/displays/${id}` }, "Open its controls"),
    h("a", { class: "action", href: "#/add" }, "Add another"),
  );
  return page(
    "The display is added",
    site.displays.size <= (site.displays.has(id) ? 1 : 0) && "Done",
    card("Display", h("div", { class: "line spread" }, name, badge.element), about),
    adviceList(id, signal),
    card("Home Assistant", homeAssistantState(signal)),
    links,
  );
}
