// The broker, the serial ports, and the files for Home Assistant.

import { call, download, messageOf, post } from "./api.js";
import { button, card, fill, h, outcome, setText, sleep } from "./dom.js";
import { site, watch } from "./site.js";
import { sentence } from "./words.js";

/** @param {AbortSignal} signal */
function brokerCard(signal) {
  const badge = h("span", { class: "badge" });
  const server = h("code");
  const reason = h("p", { class: "outcome", "data-mood": "bad" });
  const about = h("p", { class: "hint" });
  watch(signal, () => {
    if (!site.bridge) return;
    const { id, version, broker } = site.bridge;
    badge.dataset.status = broker.connected ? "on" : "offline";
    setText(badge, broker.connected ? "Connected" : "Not connected");
    setText(server, broker.server);
    setText(reason, sentence(broker.reason));
    setText(about, `This is the bridge "${id}", dell2mqtt ${version}.`);
  });
  return card("Broker", about, h("div", { class: "line" }, badge, server), reason);
}

/**
 * @param {string} title
 * @param {string} text
 */
function snippet(title, text) {
  const code = h("pre", { tabindex: 0 }, text);
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(code);
    // Only a page with TLS, or on loopback, has the clipboard. Elsewhere the text is left selected.
    const isCopied = await navigator.clipboard?.writeText(`${text}\n`).then(
      () => true,
      () => false,
    );
    setText(copy, isCopied ? "Copied" : "Selected");
  });
  return h("div", {}, h("div", { class: "line spread" }, h("h3", {}, title), copy), code);
}

/** @param {Port} port */
function portRow({ port, device, display }) {
  const note = outcome();
  const found = h("div");

  async function probe() {
    note.show("busy", "Asking in each protocol…");
    fill(found);
    const result = await post("probe", { port }).catch((error) => ({ error: messageOf(error) }));
    if (result.error) return note.show("bad", result.error);
    note.show("good", "A display answers. Paste one of these, and then reload the bridge or restart the add-on.");
    const fields = Object.entries(result.display).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
    fill(
      found,
      snippet("For dell2mqtt.yaml", result.configuration),
      snippet("For the add-on's list of displays", `- ${fields.join("\n  ")}`),
    );
  }

  const name = h("div", {}, h("code", {}, port), port !== device && h("small", {}, device));
  const user = display && h("a", { href: `#/displays/${display}` }, site.displays.get(display)?.name ?? display);
  const heading = h("div", { class: "line spread" }, name, user || button("Probe", probe, "primary"));
  return h("li", {}, heading, note.element, found);
}

/** @param {AbortSignal} signal */
function portsCard(signal) {
  const list = h("ul", { class: "ports" });
  const empty = h("p", { class: "empty", hidden: true }, "There is no serial port. Is the adapter plugged in?");

  // An adapter may be plugged in at any time. A row that is the same stays, with what its probe found.
  async function follow() {
    for (let rows = new Map(); !signal.aborted; await sleep(2000, signal)) {
      /** @type {Port[] | undefined} */
      const ports = await call("ports", { signal }).catch(() => undefined);
      const keys = ports?.map((port) => JSON.stringify(port)) ?? [];
      empty.hidden = ports?.length !== 0;
      if (!ports || keys.join() === [...rows.keys()].join()) continue;
      rows = new Map(ports.map((port, index) => [keys[index], rows.get(keys[index]) ?? portRow(port)]));
      fill(list, ...rows.values());
    }
  }

  follow();
  const hint =
    "Switch the display on first. A probe only reads, but would disturb another program's adapter, such as a Zigbee stick.";
  return card("Serial ports", h("p", { class: "hint" }, hint), list, empty);
}

function homeAssistantCard() {
  const note = outcome();
  /**
   * @param {string} label
   * @param {string} name
   */
  const file = (label, name) =>
    button(label, () => download(`homeassistant/${name}`, name).catch((error) => note.show("bad", messageOf(error))));
  const hint = "The displays appear by themselves. These add a dashboard and media players, and say where they go.";
  return card(
    "Home Assistant",
    h("p", { class: "hint" }, hint),
    h(
      "div",
      { class: "line" },
      file("Download the dashboard", "dashboard.yaml"),
      file("Download the package", "package.yaml"),
    ),
    note.element,
  );
}

/** @param {AbortSignal} signal */
export function setupView(signal) {
  document.title = "Set up · dell2mqtt";
  const title = h("div", { class: "title" }, h("h1", { tabindex: -1 }, "Set up"));
  return h("div", { class: "narrow" }, title, brokerCard(signal), portsCard(signal), homeAssistantCard());
}
