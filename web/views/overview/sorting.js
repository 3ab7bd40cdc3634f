// The list's columns, and the order that each gives.

import { h } from "../../ui/dom.js";
import { byText, hoursOf, statusOf } from "../../ui/words.js";

/** @type {Record<string, (a: Summary, b: Summary) => number>} */
const COLUMNS = {
  Display: (a, b) => byText(a.name, b.name),
  Power: (a, b) => byText(statusOf(a), statusOf(b)),
  Source: (a, b) => byText(String(a.state.source ?? ""), String(b.state.source ?? "")),
  Hours: (a, b) => Number(hoursOf(a) ?? -1) - Number(hoursOf(b) ?? -1),
  Problem: (a, b) => Math.sign(b.problems.length) - Math.sign(a.problems.length),
};

/** @typedef {{column: string, isReversed: boolean}} Order */

/**
 * @param {Order} order
 * @returns {(a: Summary, b: Summary) => number}
 */
export const comparison =
  ({ column, isReversed }) =>
  (a, b) =>
    (COLUMNS[column]?.(a, b) ?? 0) * (isReversed ? -1 : 1) || byText(a.name, b.name);

/**
 * A press on one changes `order`.
 * @param {Order} order
 * @param {() => void} changed
 */
export function sortingHeadings(order, changed) {
  function mark() {
    for (const heading of headings) {
      heading.ariaSort = heading.textContent !== order.column ? null : order.isReversed ? "descending" : "ascending";
    }
  }
  const headings = Object.keys(COLUMNS).map((column) => {
    const click = () => {
      Object.assign(order, { column, isReversed: order.column === column && !order.isReversed });
      mark();
      changed();
    };
    return h(
      "th",
      { scope: "col", class: `by-${column.toLowerCase()}` },
      h("button", { type: "button", click }, column),
    );
  });
  mark();
  return headings;
}
