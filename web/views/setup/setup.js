// The broker, the serial ports, Home Assistant, the configuration, the token and the log.

import { call, download, messageOf, post } from "../../bridge/api.js";
import { mayEdit, site, watch } from "../../bridge/site.js";
import { fromConfiguration } from "../../forms/edit-form.js";
import { button, card, h, outcome, setText, sleep } from "../../ui/dom.js";
import { snippet } from "../../ui/snippet.js";
import { brokerForm, brokerState, homeAssistantForm, homeAssistantState } from "./broker.js";
import { leftBehindCard } from "./left-behind.js";
import { passwordForm } from "./password.js";
import { portList, PROBE_HINT } from "./ports.js";
import { tokenCard } from "./token.js";

// The bridge's recent log.

/** @typedef {{time: number, level: string, text: string}} Line */

/** @param {Line} line */
function rowOf({ time, level, text }) {
  const when = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "medium", hour12: false });
  return h("li", { "data-level": level }, h("small", {}, `${when} ${level}`), text);
}

/** @param {AbortSignal} signal */
function logCard(signal) {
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

/**
 * @param {Node} form
 * @param {boolean} [isOpen]
 */
const settings = (form, isOpen = false) =>
  h("details", { class: "more", open: isOpen }, h("summary", {}, mayEdit() ? "Change" : "Settings"), form);

/** @param {AbortSignal} signal */
function brokerCard(signal) {
  const about = h("p", { class: "hint" });
  watch(signal, () => setText(about, `This is the bridge "${site.bridge?.id}", dell2mqtt ${site.bridge?.version}.`));
  return card(
    "Broker",
    about,
    brokerState(signal),
    settings(brokerForm(), mayEdit() && !site.bridge?.broker.connected),
  );
}

/** @type {import("./ports.js").Offer} */
function linesToPaste(_port, found) {
  const hint = h("p", { class: "hint" }, "Put its entry among the displays in the file, and reload the bridge.");
  return found && h("div", {}, hint, snippet("For dell2mqtt.yaml", `${found.configuration}\n`));
}

/** @param {AbortSignal} signal */
function displaysCard(signal) {
  if (!mayEdit()) return card("Serial ports", h("p", { class: "hint" }, PROBE_HINT), portList(linesToPaste, signal));
  const hint = h("p", { class: "hint" }, "Each display has a tab Configure, to change or remove it.");
  return card("Displays", hint, h("a", { class: "action primary", href: "#/add" }, "Add a display"));
}

/**
 * @param {string} label
 * @param {string} path
 * @param {string} name
 * @param {ReturnType<typeof outcome>} note
 */
const fileButton = (label, path, name, note) =>
  button(label, () => download(path, name).catch((error) => note.show("bad", messageOf(error))));

/** @param {AbortSignal} signal */
function homeAssistantCard(signal) {
  const note = outcome();
  const hint = "These files add a dashboard and media players, and say where they go.";
  const files = ["dashboard", "package"].map((name) =>
    fileButton(`Download the ${name}`, `homeassistant/${name}.yaml`, `${name}.yaml`, note),
  );
  return card(
    "Home Assistant",
    homeAssistantState(signal),
    h("p", { class: "hint" }, hint),
    h("div", { class: "line" }, ...files),
    note.element,
    settings(homeAssistantForm()),
  );
}

function configurationCard() {
  const note = outcome();
  const reload = () =>
    post("configuration/reload").then(
      () => note.show("good", "Reloaded."),
      (error) => note.show("bad", messageOf(error)),
    );
  const content = fromConfiguration(({ edit, keys, saved_file }) => {
    const hasIngress = keys["web.trusted_proxy"]?.source === "addon";
    const password = h("details", { class: "more" }, h("summary", {}, "Change the console's password"));
    password.append(passwordForm("Change it", keys["web.password"]?.locked ? keys["web.password"] : undefined));
    return h(
      "div",
      {},
      h(
        "p",
        { class: "hint" },
        edit && `This page saves in ${saved_file}. `,
        "The download has all but the passwords.",
      ),
      h(
        "div",
        { class: "line" },
        fileButton("Download the configuration", "configuration.yaml", "dell2mqtt.yaml", note),
        edit && button("Reload the files", reload),
      ),
      note.element,
      edit && !hasIngress && password,
    );
  });
  return card("Configuration", content);
}

/** @param {AbortSignal} signal */
export function setupView(signal) {
  document.title = "Set up · dell2mqtt";
  const title = h("div", { class: "title" }, h("h1", { tabindex: -1 }, "Set up"));
  const cards = [brokerCard, displaysCard, leftBehindCard, homeAssistantCard, configurationCard, tokenCard, logCard];
  return h("div", { class: "narrow" }, title, ...cards.map((make) => make(signal)));
}
