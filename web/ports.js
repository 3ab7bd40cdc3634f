// The serial ports and a network address, each with a probe.

import { call, messageOf, post } from "./api.js";
import { button, fill, form, h, outcome, sleep } from "./dom.js";
import { site } from "./site.js";
import { sentence } from "./words.js";

/** @typedef {(port: string, found: Found | undefined) => import("./dom.js").Child} Offer What to show under a probed port. */

export const PROBE_HINT =
  "Switch the display on first. A probe only reads, but would disturb another program's adapter, such as a Zigbee stick.";

/** @param {Offer} offer */
function prober(offer) {
  const note = outcome();
  const offered = h("div");
  let asked = 0;
  /** @param {string} port */
  async function probe(port) {
    if (note.element.dataset.mood === "busy") return;
    note.show("busy", "Asking in each protocol…");
    fill(offered);
    const turn = ++asked;
    const result = await post("probe", { port }).catch((error) => ({ error: messageOf(error) }));
    if (turn !== asked) return;
    if (result.error) note.show("bad", result.error.startsWith(port) ? result.error : sentence(result.error));
    else note.show("good", "A display answers.");
    if (result.status) fill(offered, offer(port, result.error ? undefined : result));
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
 */
function portRow({ port, device, display }, offer) {
  const { probe, elements } = prober(offer);
  const name = h("div", {}, h("code", {}, port), port !== device && h("small", {}, device));
  const user = display && h("a", { href: `#/displays/${display}` }, site.displays.get(display)?.name ?? display);
  const heading = h("div", { class: "line spread" }, name, user || button("Probe", () => probe(port), "primary"));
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
    form(() => probe(address()), input, h("button", { class: "primary" }, "Probe")),
    ...elements,
  );
}
