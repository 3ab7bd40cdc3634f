// The serial ports, a network address and an ESPHome device's ports, each with a probe.

import { call, messageOf, post } from "../../bridge/api.js";
import { site } from "../../bridge/site.js";
import { button, fill, form, h, outcome, sleep } from "../../ui/dom.js";
import { sentence } from "../../ui/words.js";

/** @typedef {(port: Target, found: Found | undefined) => import("../../ui/dom.js").Child} Offer What to show under a probed port. */

export const PROBE_HINT =
  "Switch the display on first. A probe only reads, but would disturb another program's adapter, such as a Zigbee stick.";

/** @param {Offer} offer */
function prober(offer) {
  const note = outcome();
  const offered = h("div");
  let asked = 0;
  /** @param {Target} target */
  async function probe(target) {
    if (note.element.dataset.mood === "busy") return;
    note.show("busy", "Asking in each protocol…");
    fill(offered);
    const turn = ++asked;
    const result = await post("probe", target).catch((error) => ({ error: messageOf(error) }));
    if (turn !== asked) return;
    if (result.error)
      note.show("bad", result.error.startsWith(target.port.slice(0, 6)) ? result.error : sentence(result.error));
    else note.show("good", "A display answers.");
    if (result.status) fill(offered, offer(target, result.error ? undefined : result));
  }
  function clear() {
    asked += 1;
    note.show("", "");
    fill(offered);
  }
  return { probe, clear, elements: [note.element, offered] };
}

/**
 * @param {Port} port
 * @param {Offer} offer
 * @param {string} [encryption_key]
 */
function portRow({ port, device, display, name: label = port }, offer, encryption_key) {
  const { probe, elements } = prober(offer);
  const name = h("div", {}, h("code", {}, label), device && port !== device && h("small", {}, device));
  const user = display && h("a", { href: `#/displays/${display}` }, site.displays.get(display)?.name ?? display);
  const heading = h(
    "div",
    { class: "line spread" },
    name,
    user || button("Probe", () => probe({ port, encryption_key }), "primary"),
  );
  return h("li", {}, heading, ...elements);
}

/**
 * @param {Offer} offer
 * @param {AbortSignal} signal
 */
export function portList(offer, signal) {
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
      rows = new Map(ports.map((port, index) => [keys[index], rows.get(keys[index]) ?? portRow(port, offer)]));
      fill(list, ...rows.values());
    }
  }

  follow();
  return h("div", {}, list, empty);
}

/** @param {Offer} offer */
export function networkProbe(offer) {
  const { probe, clear, elements } = prober(offer);
  const input = h("input", {
    id: "address",
    type: "text",
    required: true,
    input: clear,
    autocapitalize: "off",
    spellcheck: "false",
    placeholder: "192.168.1.50:4661",
  });
  const address = () => (input.value.includes("://") ? "" : "tcp://") + input.value.trim();
  const hint = "A serial server, or a monitor's own network socket: host:port, or rfc2217://host:port.";
  return h(
    "div",
    { class: "network" },
    h("label", { for: "address", class: "hint" }, hint),
    form(() => probe({ port: address() }), input, h("button", { class: "primary" }, "Probe")),
    ...elements,
  );
}

/** @param {Offer} offer */
export function esphomeFinder(offer) {
  const note = outcome();
  const list = h("ul", { class: "ports" });
  let asked = 0;
  function clear() {
    asked += 1;
    note.show("", "");
    fill(list);
  }
  const plain = { autocapitalize: "off", autocomplete: "off", spellcheck: "false", input: clear };
  const host = h("input", {
    ...plain,
    id: "device",
    type: "text",
    required: true,
    placeholder: "192.168.1.60",
    "aria-label": "Device's address",
  });
  const key = h("input", {
    ...plain,
    id: "device-key",
    type: "password",
    autocomplete: "new-password",
    placeholder: "Encryption key",
    "aria-label": "Encryption key",
  });

  async function findPorts() {
    if (note.element.dataset.mood === "busy") return;
    clear();
    const turn = asked;
    note.show("busy", "Asking the device…");
    // The address of the device's own web page will do.
    const address = host.value.trim().replace(/^https?:\/\/([^/]*).*/i, "$1");
    const port = address.includes("://") ? address : `esphome://${address}`;
    // A pasted URL may have the key, and the ports' own don't.
    const inUrl = /[?&](?:noise_psk|key|encryption_key)=([^&?]*)/i.exec(port)?.[1];
    const result = await post("esphome/ports", { port, encryption_key: key.value }).catch((error) => ({
      error: messageOf(error),
    }));
    if (turn !== asked) return;
    note.show(result.error ? "bad" : "", sentence(result.error ?? ""));
    if (result.error) return;
    const secret = key.value.trim() || decodeURIComponent(inUrl ?? "") || undefined;
    fill(list, ...result.ports.map((/** @type {Port} */ each) => portRow(each, offer, secret)));
  }

  const hint = "An ESP board or a Connect AUX-2. Its page in Home Assistant can show its key, if it has one.";
  return h(
    "div",
    { class: "esphome" },
    h("p", { class: "hint" }, hint),
    form(findPorts, host, key, h("button", { class: "primary" }, "List its ports")),
    note.element,
    list,
  );
}
