// The first run, a step at a time. Adding a later display takes the last two steps.

import { displayFinder } from "./add.js";
import { adviceList } from "./advice.js";
import { brokerForm, brokerState, homeAssistantState } from "./broker.js";
import { button, card, fill, h, setText } from "./dom.js";
import { passwordForm } from "./password.js";
import { site, watch } from "./site.js";
import { ended, sentence, statusBadge } from "./words.js";

const STEPS = ["Password", "Broker", "Display", "Done"];

/**
 * @param {string} title
 * @param {string | false} step False outside the first run.
 * @param {import("./dom.js").Child[]} content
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
    about.dataset.mood = isOnline ? "good" : "bad";
    setText(about, isOnline ? "It answers." : ended(sentence(display.connection)));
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
