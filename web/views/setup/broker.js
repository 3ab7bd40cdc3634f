// The broker and Home Assistant: their state, and their keys.

import { post, put } from "../../bridge/api.js";
import { site, watch } from "../../bridge/site.js";
import { editForm, folded, fromConfiguration, keysIn } from "../../forms/edit-form.js";
import { fieldFor } from "../../forms/fields.js";
import { dropUnsaved } from "../../ui/confirm.js";
import { h, setText } from "../../ui/dom.js";
import { sentence } from "../../ui/words.js";

/** @type {Field[]} */
const LOGIN = [
  {
    key: "server",
    label: "Address",
    example: "homeassistant.local",
    hint: "A host, host:port, or one after mqtts://, ws:// or wss://.",
  },
  {
    key: "username",
    label: "User name",
    hint: "Home Assistant's Mosquitto takes the login of any Home Assistant user.",
  },
  { key: "password", label: "Password", kind: "password" },
];

/** @type {Field[]} */
const RARE = [
  { key: "base_topic", label: "Base topic" },
  { key: "client_id", label: "Client id", hint: "Only for a broker that dictates it." },
  { key: "verify", label: "Check the broker's certificate", kind: "check" },
  {
    key: "heartbeat",
    label: "Send a tiny packet each second",
    kind: "check",
    hint: "It keeps commands quick. Turn it off on a metered link.",
  },
  {
    key: "links",
    label: "Links between brokers",
    kind: "words",
    example: "attic, garage",
    hint: "The names of the Mosquitto links that carry commands. Old commands that they bring back don't run.",
  },
];

/** @type {Field[]} The console can't name a file, so these show only if they are set elsewhere. */
const FILES = [
  { key: "ca_file", label: "CA file" },
  { key: "cert_file", label: "Certificate file" },
  { key: "key_file", label: "Key file" },
];

/** @type {Field[]} */
const HOME_ASSISTANT = [
  {
    key: "enabled",
    label: "Announce the displays",
    kind: "check",
    hint: "Turning this off removes their devices there.",
  },
  {
    key: "discovery_prefix",
    label: "Discovery prefix",
    hint: "As in its MQTT integration. What is under the old one is removed.",
  },
  {
    key: "status_topic",
    label: "Birth topic",
    example: "homeassistant/status",
    hint: "Only if you have changed it there.",
  },
];

const PRESENCE = {
  online: "Home Assistant is on this broker.",
  offline: "Home Assistant has left this broker. The displays appear there when it is back.",
  unknown:
    "Home Assistant hasn't been heard on this broker, but it speaks up only when it starts. If its MQTT integration uses this broker, the displays are there, under Settings, Devices & services, MQTT.",
  disabled: "The displays aren't announced to Home Assistant.",
};

/**
 * @param {Field[]} fields
 * @param {string} section
 * @param {Configuration} configuration
 */
const inputsFor = (fields, section, { keys }) =>
  fields.map((field) => fieldFor(field, `${section}.`, keys[`${section}.${field.key}`]));

/** @param {AbortSignal} signal */
export function brokerState(signal) {
  const badge = h("span", { class: "badge" });
  const server = h("code");
  const reason = h("p", { class: "outcome", "data-mood": "bad" });
  watch(signal, () => {
    const broker = site.bridge?.broker;
    if (!broker) return;
    badge.dataset.status = broker.connected ? "on" : "offline";
    setText(badge, broker.connected ? "Connected" : "Not connected");
    setText(server, broker.server);
    setText(reason, sentence(broker.reason));
  });
  return h("div", { class: "state" }, h("div", { class: "line" }, badge, server), reason);
}

/** @param {AbortSignal} signal */
export function homeAssistantState(signal) {
  const element = h("p", { class: "state presence", role: "status" });
  watch(signal, () => {
    if (!site.bridge) return;
    const { broker, homeassistant } = site.bridge;
    const isCutOff = !broker.connected && homeassistant !== "disabled";
    element.dataset.mood = homeassistant === "online" && !isCutOff ? "good" : "";
    setText(element, isCutOff ? "Home Assistant sees nothing until the broker is connected." : PRESENCE[homeassistant]);
  });
  return element;
}

/** @param {() => void} [goOn] In the first run: only a broker that answers is saved, and then this is called. */
export const brokerForm = (goOn) =>
  fromConfiguration((configuration, again, news) => {
    const files = FILES.filter((field) => configuration.keys[`mqtt.${field.key}`]?.locked);
    const login = inputsFor(LOGIN, "mqtt", configuration);
    const rare = inputsFor([...RARE, ...files], "mqtt", configuration);
    const keys = () => keysIn([...login, ...rare]);

    /** @param {ReturnType<typeof import("../../ui/dom.js").outcome>} note */
    async function test(note) {
      note.show("busy", "Connecting…");
      const result = await post("configuration/mqtt/test", keys());
      note.show(result.error ? "bad" : "good", result.error ?? `${result.server} takes this login.`);
      return !result.error;
    }
    async function save() {
      await put("mqtt", keys(), { "If-Match": configuration.revisions.mqtt ?? "" });
      if (goOn) dropUnsaved();
      return goOn ? goOn() : again("Saved.");
    }

    return editForm({
      content: [...login.map((input) => input.element), folded("More", rare)],
      actions: goOn
        ? [["Test and go on", async (note) => (await test(note)) && save()]]
        : [
            ["Save", save],
            ["Test", test],
          ],
      isReadOnly: !configuration.edit,
      news,
      refresh: () => again(),
    });
  });

export const homeAssistantForm = () =>
  fromConfiguration((configuration, again, news) => {
    const inputs = inputsFor(HOME_ASSISTANT, "homeassistant", configuration);
    async function save() {
      await put("homeassistant", keysIn(inputs), { "If-Match": configuration.revisions.homeassistant ?? "" });
      await again("Saved.");
    }
    return editForm({
      content: inputs.map((input) => input.element),
      actions: [["Save", save]],
      isReadOnly: !configuration.edit,
      news,
      refresh: () => again(),
    });
  });
