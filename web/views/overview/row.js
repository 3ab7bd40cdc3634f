// One display in the list. It is made once and then patched, so that a thousand stay quick.

import { standingFailures, titleOf } from "../../ui/commands.js";
import { fill, h, setText } from "../../ui/dom.js";
import { ended, hoursOf, sentence, shown, since, statusBadge, statusOf } from "../../ui/words.js";
import { wordsOf } from "./filters.js";

/**
 * What has failed, and what waits for it to be on. While it is on, nothing waits for long.
 * @param {Summary} display
 * @returns {string[][]} Each a mood and a text.
 */
function commandLines(display) {
  const isOffline = display.availability !== "online";
  return display.outcomes.flatMap((command) => {
    if (command.status === "waiting" && statusOf(display) !== "on") return [["busy", `Waiting: ${titleOf(command)}`]];
    // The row says why it is offline already.
    const [reason] = command.code === "offline" && isOffline ? [""] : standingFailures(command);
    return reason === undefined ? [] : [["bad", `${titleOf(command)} failed. ${reason}`]];
  });
}

/**
 * @param {string} id
 * @param {Summary} first
 */
export function makeRow(id, first) {
  const box = h("input", { type: "checkbox", value: id });
  const name = h("a", { href: `#/displays/${id}`, id: `display-${id}` });
  const about = h("small");
  const badge = statusBadge();
  const source = h("td", { class: "source" });
  const hours = h("td", { class: "hours" });
  const note = h("td", { class: "note" });
  const element = h(
    "tr",
    { id: `row-${id}` },
    h("td", { class: "pick" }, h("label", {}, box)),
    h("th", { scope: "row" }, name, about),
    h("td", { class: "power" }, badge.element),
    source,
    hours,
    note,
  );
  let noted = "";

  function showNote() {
    const lines = row.display.problems.map((problem) => [ended(sentence(problem.text)), `${since(problem)} · `]);
    const commands = commandLines(row.display);
    const now = `${lines}${commands}`;
    if (now === noted) return;
    noted = now;
    const cure = () => h("a", { href: `#/displays/${id}/diagnose` }, "What to do");
    fill(
      note,
      ...lines.map(([text, time]) => h("p", {}, text, h("small", {}, time, cure()))),
      ...commands.slice(0, 2).map(([mood, text]) => h("p", { "data-mood": mood }, text)),
      commands.length > 2 && h("a", { href: `#/displays/${id}/activity` }, `${commands.length - 2} more`),
    );
  }

  const row = {
    id,
    element,
    box,
    display: first,
    /** What a search looks in. */
    words: "",
    /** @param {Summary} display */
    update(display) {
      row.display = display;
      box.ariaLabel = `Select ${display.name}`;
      setText(name, display.name);
      setText(about, [display.area, display.model_name].filter(Boolean).join(" · "));
      badge.update(display);
      setText(source, shown(display.state.source));
      setText(hours, shown(hoursOf(display), "h"));
      showNote();
      element.classList.toggle("off", statusOf(display) !== "on");
      row.words = wordsOf(id, display);
    },
  };
  return row;
}
