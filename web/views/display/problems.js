// What is wrong with one display, since when, and what to do.

import { site, watch } from "../../bridge/site.js";
import { fill, h } from "../../ui/dom.js";
import { ended, linked, sentence, since } from "../../ui/words.js";

// What to do about a problem. The causes of being offline are those of docs/troubleshooting.md.

/** @type {[RegExp, string][]} The first that fits the bridge's words counts. */
const OFFLINE = [
  [/the bridge is stopping|reloaded/, "Nothing is wrong with the display."],
  [/^connecting$/, "The bridge has only just begun to try."],
  [
    /encryption key is wrong|needs its encryption key/,
    "Give the device's key under Configure. Its page in Home Assistant can show the key.",
  ],
  [/needs no key/, "Take its encryption key out, under Configure."],
  [/set port_name to/, "Put one of those names in its port under Configure, after ?port_name=."],
  [/another client has this port/, "Stop what else uses this port of the device. After a network fault, only wait."],
  [
    /has no serial_proxy/,
    "Add serial_proxy to the device's configuration, and install that. For uart_tcp, use tcp://.",
  ],
  [
    /doesn't answer as ESPHome does|isn't ESPHome/,
    "Check its address under Configure. ESPHome's API is on port 6053, and an ESP32 takes five clients.",
  ],
  [
    /says nothing: it hangs/,
    "If it has worked before, restart the serial server. If not, start its port with tcp:// under Configure.",
  ],
  [
    /takes the connection and says nothing/,
    "If it has worked before, the ESPHome device hangs: restart it. If not, check its address under Configure.",
  ],
  [/the device has (stopped|closed|sent)/, "Check the ESPHome device's power, its network and its log."],
  [
    /another program has changed|another program.* reads this port/,
    "Stop that program. On a Raspberry Pi: sudo raspi-config, Interface Options, Serial Port, no login shell.",
  ],
  [
    /only the echo of each request/,
    "Look for a loopback plug, a short between pins 2 and 3, or an echo setting on the serial server.",
  ],
  [/only bytes that are no reply/, "Check its model under Configure. On a raw serial server, set the baud rate there."],
  [
    /though .* was asked for|doesn't take .* baud|doesn't set the line/,
    "Set the line's speed on the serial server, or let clients change it. An adapter may lack this speed.",
  ],
  [
    /the connection after each request/,
    "Look in the serial server's log. Then check the display's power and its cable.",
  ],
  [
    /though there was one before/,
    'Check its power, its cable and any serial server. If this comes each time it is switched off, tick "It answers nothing in standby" under Configure.',
  ],
  [
    /8N1 and no flow control/,
    "Switch the display on by hand. Check the serial server's settings, and try the other kind of cable: straight or null-modem.",
  ],
  [
    /no answer at .* baud/,
    'Switch the display on by hand. If it then answers, tick "It answers nothing in standby" under Configure. If not, check its model there, and try the other kind of cable: straight or null-modem.',
  ],
  [/doesn't speak RFC 2217/, "Start its port with tcp:// under Configure, on a raw port of the server."],
  [/the server speaks Telnet/, "Start its port with rfc2217:// under Configure, or make the server's port raw."],
  [
    /the server says|the server closed/,
    "The serial server can't open its own port, or has another client. Fix that on the server.",
  ],
  [
    /can't connect|can't be looked up|the network doesn't deliver/,
    "Check that the serial server, ESPHome device or monitor has power and is on the network, and its address under Configure.",
  ],
  [
    /another unit answers/,
    "Two adapters may have traded names: choose its port again under Configure. If you replaced the display, change its serial number there.",
  ],
  [/gives no serial number/, "Clear its serial number under Configure."],
  [/write a whole path/, "Correct its port under Configure."],
  [
    /there is no such port|the port has gone/,
    "Plug the adapter in. If it is in, it has another name now: choose its port again under Configure.",
  ],
  [/opening the port hangs|Input\/output error/, "Unplug the adapter, and plug it in again."],
  [
    /the port is kept for its owner/,
    "On a Raspberry Pi: sudo raspi-config, Interface Options, Serial Port, no login shell. Elsewhere, use a udev rule.",
  ],
  [
    /permission denied; add/,
    "Add the bridge's user to that group, and restart the bridge. With Compose, set DIALOUT_GID.",
  ],
  [/not permitted/, "Add the port's two numbers, as ls -lL shows them, to the container's device_cgroup_rules."],
  [/the port is busy/, "Stop the other program that has the port, which may be a second dell2mqtt."],
];

/**
 * Nothing if none is known.
 * @param {Pick<Problem, "key" | "text">} problem
 */
export function cureFor({ key, text }) {
  if (key === "offline") return OFFLINE.find(([words]) => words.test(text))?.[1];
  if (key === "model") return "Change its model, with the button below or under Configure.";
  if (key === "id")
    return "An id can't be changed. Remove this display under Configure and add it again with another id, or remove the other one from its bridge.";
  if (key === "groups") return "Give that group another name under Configure, on each of its members.";
  if (key === "temperature_alert")
    return "Switch it off and let it cool. Then clear its vents, and clean its filter if it has one.";
  return "The display itself reports this, so look in its manual.";
}

/**
 * @param {string} id
 * @param {Problem} problem
 */
function describe(id, problem) {
  const isOffline = problem.key === "offline";
  const cure = cureFor(problem) ?? "Check its cable, and its port under Configure.";
  return h(
    "div",
    { class: "problem" },
    h(
      "p",
      {},
      h("strong", {}, ended(sentence(problem.text))),
      ` ${since(problem)}.`,
      isOffline && " The values are its last ones.",
    ),
    h("p", { class: "cure" }, ...linked(`What to do: ${cure}`, id)),
  );
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function problemList(id, signal) {
  const list = h("div", { role: "status" });
  let shown = "";
  watch(signal, () => {
    const problems = site.displays.get(id)?.problems ?? [];
    const now = JSON.stringify(problems.map((problem) => [problem.text, since(problem)]));
    if (now !== shown) fill(list, ...problems.map((problem) => describe(id, problem)));
    shown = now;
  });
  return list;
}
