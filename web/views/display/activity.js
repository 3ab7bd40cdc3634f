// A display's Activity tab: its last commands, who sent them, and how they ended.

import { call } from "../../bridge/api.js";
import { timed, watch } from "../../bridge/site.js";
import { failuresOf, outcomeLine, skipsOf, titleOf, valuesText } from "../../ui/commands.js";
import { card, fill, h } from "../../ui/dom.js";
import { labelOf, listed } from "../../ui/words.js";

/** @typedef {import("../../ui/commands.js").Line} Line */
/** @typedef {import("../../ui/commands.js").Names} Names */

const ORIGINS = {
  mqtt: "From MQTT",
  console: "From the console",
  api: "From the API",
  display: "On the display itself",
};
const SECOND = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

/**
 * @param {Command} command
 * @param {Names} names
 */
function whatOf(command, names) {
  const { verify, from, values, batch } = command;
  if (verify) return `Verify${verify.power ? ", with switching off and on" : ""}`;
  if (from === "display" && values.power) return `Switched ${String(values.power).toLowerCase()}`;
  return batch || values.scene ? titleOf(command) : valuesText(values, names);
}

/**
 * @param {Command} command
 * @param {Names} names
 * @returns {Line[]}
 */
function endOf(command, names) {
  const { status, replaced, skipped, verify, from, afterwards } = command;
  if (from === "display") return [];
  /** @type {Line[]} */
  const lines = failuresOf(command).map((reason) => ["bad", `Failed. ${reason}`]);
  if (status === "waiting") lines.push(["busy", verify ? "Running…" : "Waiting…"]);
  if (status === "superseded") lines.push(["", "A newer command took its place."]);
  if (status === "ok") lines.push([replaced || skipped || verify ? "" : "good", "Done."]);
  if (afterwards) lines.push(["", `Afterwards it had ${valuesText(afterwards, names, false)}.`]);
  if (replaced) lines.push(["", `A newer command replaced: ${listed(replaced.map(labelOf))}.`]);
  return [...lines, ...skipsOf(skipped, names).map((skip) => /** @type {Line} */ (["", `Skipped. ${skip}`]))];
}

/**
 * @param {Command} command
 * @param {Names} names
 */
function rowOf(command, names) {
  const { at, from, group, batch, count, values } = command;
  const facts = [
    SECOND.format(at),
    ORIGINS[from],
    group && `to the group ${group}`,
    batch && batch.size > 1 && `to ${batch.size} displays`,
    count && `the last of ${count}`,
  ];
  const isTitled = Boolean(batch ?? values.scene) && Object.keys(values).length > 1;
  return h(
    "li",
    {},
    h("small", {}, facts.filter(Boolean).join(" · ")),
    h("b", {}, whatOf(command, names)),
    isTitled &&
      h("small", {}, valuesText(Object.fromEntries(Object.entries(values).filter(([key]) => key !== "scene")), names)),
    ...endOf(command, names).map(outcomeLine),
  );
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function activityTab(id, signal) {
  const list = h("ol", { class: "log activity" });
  const empty = h("p", { class: "empty", hidden: true }, "Nothing has happened since the bridge started.");
  const names = call(`displays/${id}`, { signal }).then(
    ({ info }) => info.settings,
    () => ({}),
  );
  let asked = 0;
  let drawn = "";

  watch(signal, async (changed) => {
    if (!changed.includes(id)) return;
    const turn = ++asked;
    /** @type {[Command[] | undefined, Names]} The page's own alert tells of a failure. */
    const [commands, settings] = await Promise.all([
      call(`displays/${id}/activity`, { signal }).catch(() => undefined),
      names,
    ]);
    const now = JSON.stringify(commands?.map(({ number, status, afterwards }) => [number, status, afterwards]));
    if (!commands || turn < asked || now === drawn) return;
    drawn = now;
    empty.hidden = commands.length > 0;
    fill(list, ...timed(commands).map((command) => rowOf(command, settings)));
  });

  const hint =
    "Its last 50 commands and changes, newest first. Home Assistant's come from MQTT. A restart of the bridge empties this.";
  return h("div", { class: "narrow" }, card("Activity", h("p", { class: "hint" }, hint), list, empty));
}
