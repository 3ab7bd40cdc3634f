// One display in the list. It is made once and then patched, so that a thousand stay quick.

import { endOfFailure } from "../../bridge/site.js";
import { fill, h, setText } from "../../ui/dom.js";
import { ended, hoursOf, sentence, shown, since, statusBadge, statusOf } from "../../ui/words.js";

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
  /** @type {{text: string, isOver: () => boolean} | undefined} Of the last command from the list. */
  let failure;
  let noted = "";

  function showNote() {
    const lines = row.display.problems.map((problem) => [ended(sentence(problem.text)), `${since(problem)} · `]);
    const now = `${lines}${failure?.text ?? ""}`;
    if (now === noted) return;
    noted = now;
    const cure = () => h("a", { href: `#/displays/${id}/diagnose` }, "What to do");
    fill(
      note,
      ...lines.map(([text, time]) => h("p", {}, text, h("small", {}, time, cure()))),
      failure && h("p", {}, failure.text),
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
      if (failure?.isOver()) failure = undefined;
      box.ariaLabel = `Select ${display.name}`;
      setText(name, display.name);
      setText(about, [display.area, display.model_name].filter(Boolean).join(" · "));
      badge.update(display);
      setText(source, shown(display.state.source));
      setText(hours, shown(hoursOf(display), "h"));
      showNote();
      element.classList.toggle("off", statusOf(display) !== "on");
      const problems = display.problems.map((problem) => `problem ${problem.text}`);
      const texts = [
        id,
        display.name,
        about.textContent,
        statusOf(display),
        source.textContent,
        ...display.groups,
        ...problems,
      ];
      row.words = texts.join(" ").toLowerCase();
    },
    /**
     * @param {Result | undefined} result
     * @param {string[]} keys
     */
    showResult(result, keys) {
      // The row says why it is offline already.
      const isNews = result?.code !== "offline" || row.display.availability === "online";
      failure =
        result?.error && isNews ? { text: sentence(result.error), isOver: endOfFailure(id, result, keys) } : undefined;
      showNote();
    },
    hasFailure: () => failure !== undefined,
  };
  return row;
}
