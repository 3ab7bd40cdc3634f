// Which rows a search finds.

/** @typedef {{display: Summary, words: string}} Row */

/**
 * A whole name with a number in it finds only that display. Otherwise each word must be there, and a number as a whole: "room 77"
 * isn't every room with a 7700.
 * @param {string} text
 * @param {Row[]} rows
 * @returns {(row: Row) => boolean}
 */
export function matcherFor(text, rows) {
  const search = text.trim().toLowerCase();
  const isNamed = (/** @type {Row} */ row) => row.display.name.toLowerCase() === search;
  if (/\d/.test(search) && rows.some(isNamed)) return isNamed;
  const tests = search.split(/\s+/).map((word) => {
    const number = /^\d+$/.test(word) && new RegExp(`(^|\\D)${word}(\\D|$)`);
    return (/** @type {string} */ words) => (number ? number.test(words) : words.includes(word));
  });
  return (row) => tests.every((test) => test(row.words));
}
