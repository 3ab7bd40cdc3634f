// What is wrong with one display, since when, and what to do.

import { cureFor } from "./cures.js";
import { fill, h } from "./dom.js";
import { site, watch } from "./site.js";
import { ended, sentence, since } from "./words.js";

/** @param {Problem} problem */
function describe(problem) {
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
    h("p", { class: "cure" }, `What to do: ${cure}`),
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
    if (now !== shown) fill(list, ...problems.map(describe));
    shown = now;
  });
  return list;
}
