// How a command and its outcome read on the page.

import { nameOf } from "../bridge/site.js";
import { h } from "./dom.js";
import { byText, counted, ended, labelOf, listed, MOMENT, plain, sentence } from "./words.js";

/** @typedef {Record<string, Pick<Setting, "name"> | undefined>} Names */

/**
 * @param {Record<string, Value>} values
 * @param {Names} [names]
 * @param {boolean} [isCommand] If not, they are a state.
 */
export function valuesText(values, names = {}, isCommand = true) {
  const parts = Object.entries(values).map(([key, value]) => {
    if (isCommand && key === "power" && (value === "ON" || value === "OFF")) return `Switch ${value.toLowerCase()}`;
    const name = names[key]?.name ?? labelOf(key);
    return value === null || value === "PRESS" ? name : `${name}: ${value}`;
  });
  return parts.join(", ") || "A command with no values";
}

/** @param {Command} command A few words. */
export function titleOf({ batch, values, verify }) {
  const keys = Object.keys(values);
  if (verify) return "Verify";
  if (batch?.title) return batch.title;
  if (values.scene) return `Scene: ${values.scene}`;
  return keys.length > 3 ? counted(keys.length, "setting") : valuesText(values);
}

/**
 * Each different reason once.
 * @param {Command} command
 * @param {string[]} [keys] Only theirs.
 */
export function failuresOf({ error, failures = {} }, keys = Object.keys(failures)) {
  const reasons = error && Object.keys(failures).length === 0 ? [error] : keys.flatMap((key) => failures[key] ?? []);
  // That is said of each key, and is one reason.
  const once = (/** @type {string} */ reason) =>
    keys.length > 1 ? reason.replace(/^\w+ needs/, "this needs") : reason;
  return [...new Set(reasons.map(once))].map((reason) => ended(sentence(plain(reason))));
}

/** @param {Command} command Its failures whose cause may still be there. */
export const standingFailures = (command) => (command.standing?.length ? failuresOf(command, command.standing) : []);

/**
 * Each different reason once, with its settings.
 * @param {Record<string, string>} [skipped]
 * @param {Names} [names]
 */
export function skipsOf(skipped = {}, names = {}) {
  const settings = grouped(Object.entries(skipped).map(([key, reason]) => [reason, names[key]?.name ?? labelOf(key)]));
  return [...settings].map(([reason, labels]) => `${listed(labels, 6)}: ${reason}.`);
}

/**
 * @template Item
 * @param {(readonly [string, Item])[]} pairs
 */
export function grouped(pairs) {
  /** @type {Map<string, Item[]>} */
  const groups = new Map();
  for (const [key, item] of pairs) (groups.get(key) ?? groups.set(key, []).get(key))?.push(item);
  return groups;
}

/**
 * The displays that each text is true of.
 * @template Item
 * @param {[id: string, Item][]} items
 * @param {(item: Item) => string[]} textsOf
 */
export const idsByText = (items, textsOf) =>
  grouped(items.flatMap(([id, item]) => textsOf(item).map((text) => /** @type {const} */ ([text, id]))));

/** @param {string[]} ids */
export const namesOf = (ids) => listed(ids.map(nameOf).sort(byText), 20);

/** @typedef {[id: string, command: Command][]} Members What is known of one batch. */
/** @typedef {["" | "busy" | "good" | "bad", string]} Line */

const MOST_REASONS = 30;

/**
 * @param {Members} members
 * @param {(command: Command) => string[]} reasonsOf
 * @param {(ids: string[], reason: string) => Line} lineFor
 */
function linesByReason(members, reasonsOf, lineFor) {
  const groups = idsByText(members, reasonsOf);
  const lines = [...groups].slice(0, MOST_REASONS).map(([reason, ids]) => lineFor(ids, reason));
  if (groups.size > lines.length) lines.push(["", "There are more, which each display's Activity lists."]);
  return lines;
}

/**
 * It is green only if every display took all of it.
 * @param {Members} members
 * @param {boolean} isWhole Whether those that are done are among them.
 * @returns {Line[]}
 */
function linesOf(members, isWhole) {
  const size = members[0]?.[1].batch?.size ?? 0;
  const share = (/** @type {number} */ count) => `${count < size ? `${count} of ` : ""}${counted(size, "display")}`;
  const on = (/** @type {string[]} */ ids) => `on ${share(ids.length)}: ${namesOf(ids)}.`;
  const idsWith = (/** @type {(command: Command) => unknown} */ test) =>
    members.filter(([, command]) => test(command)).map(([id]) => id);
  const waiting = idsWith(({ status }) => status === "waiting").length;
  const replaced = idsWith(({ status, replaced }) => status === "superseded" || replaced);
  const done = idsWith(({ status, replaced }) => status === "ok" && !replaced).length;
  const isClean = done === size && idsWith(({ skipped }) => skipped).length === 0;
  const pastFailures = (/** @type {Command} */ command) =>
    failuresOf(command).filter((reason) => !standingFailures(command).includes(reason));

  const skipLines = (/** @type {boolean} */ isAll, /** @type {string} */ verb) =>
    linesByReason(
      members.filter(([, { status }]) => (status === "skipped") === isAll),
      ({ skipped }) => skipsOf(skipped),
      (ids, reason) => ["", `${verb} ${on(ids)} ${reason}`],
    );

  /** @type {Line[]} */
  const lines = waiting > 0 ? [["busy", `Waiting for ${share(waiting)}…`]] : [];
  lines.push(...linesByReason(members, standingFailures, (ids, reason) => ["bad", `Failed ${on(ids)} ${reason}`]));
  if (!isWhole) return lines;
  if (done > 0) lines.push([isClean ? "good" : "", `Done on ${share(done)}.`]);
  if (replaced.length > 0) lines.push(["", `A newer command took its place ${on(replaced)}`]);
  return [
    ...lines,
    ...linesByReason(members, pastFailures, (ids, reason) => ["", `It failed at the time ${on(ids)} ${reason}`]),
    ...skipLines(true, "Skipped"),
    ...skipLines(false, "Partly skipped"),
  ];
}

/**
 * What a restart of the bridge would cut short. A display that has begun to switch needs the bridge no more.
 * @param {Iterable<Summary>} displays
 */
export function unfinishedIn(displays) {
  const titles = [...displays].flatMap(({ outcomes, state }) =>
    outcomes
      .filter(({ status, error }) => status === "waiting" || error?.includes("the bridge is stopping"))
      .filter(({ values }) => JSON.stringify(values) !== JSON.stringify({ power: state.power }))
      .map(titleOf),
  );
  return [...new Set(titles)];
}

/** @param {Line} line */
export const outcomeLine = ([mood, text]) => h("p", { class: "outcome", "data-mood": mood }, text);

/** A place for how some batches have gone. It is drawn again only when that changes, so a screen reader is quiet. */
export function batchReports() {
  const element = h("div", { class: "reports", role: "status" });
  let drawn = "";
  /** @param {Members[]} batches The newest first. Of the others, it shows only what waits or has failed. */
  function show(batches) {
    const reports = batches
      .map((members, at) => ({ first: /** @type {Command} */ (members[0]?.[1]), lines: linesOf(members, at === 0) }))
      .filter(({ lines }) => lines.length > 0);
    const now = JSON.stringify(reports.map(({ first, lines }) => [first.batch?.id, lines]));
    if (now === drawn) return;
    drawn = now;
    const heading = (/** @type {Command} */ first) =>
      h("p", { class: "line" }, h("b", {}, titleOf(first)), h("small", {}, MOMENT.format(first.at)));
    element.replaceChildren(
      ...reports.map(({ first, lines }) => h("div", {}, heading(first), ...lines.map(outcomeLine))),
    );
  }
  return { element, show };
}
