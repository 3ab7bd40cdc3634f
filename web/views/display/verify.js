// "dell2mqtt verify", on the running display. The bridge has the run, so it looks the same in every browser.

import { call, download, messageOf, post } from "../../bridge/api.js";
import { watch } from "../../bridge/site.js";
import { button, card, catchFocus, fill, h, outcome, setText, sleep, tickBox } from "../../ui/dom.js";
import { counted, ended, labelOf, listed, plain, sentence } from "../../ui/words.js";
import { adviceRow } from "./advice.js";

/**
 * It is green only if all was read and all is as it was.
 * @param {Verification} run
 * @returns {import("../../ui/commands.js").Line}
 */
function verdictOf({ problem, not_put_back = {}, not_working = [] }) {
  const changed = Object.entries(not_put_back).map(([key, value]) => `${labelOf(key)} to ${value}`);
  const faults = [
    problem && ended(sentence(plain(problem))),
    changed.length > 0 && `It couldn't put everything back. Set ${listed(changed)} on the display.`,
  ].filter(Boolean);
  if (faults.length > 0) return ["bad", faults.join(" ")];
  if (not_working.length === 0) return ["good", "Finished."];
  return [
    "",
    `Finished, but ${counted(not_working.length, "setting")} didn't work: ${listed(not_working.map(labelOf))}.`,
  ];
}

/**
 * @param {string} id
 * @param {string} line As the configuration would have it.
 */
function offer(id, line) {
  const [key = "", text = ""] = line.split(": ");
  const value = ["true", "false"].includes(text) ? text === "true" : text;
  return adviceRow(id, { key, value, reason: "this unit needs a change of its configuration" });
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function verifyCard(id, signal) {
  const path = `displays/${id}/verify`;
  /** One is for the run, and the other for a request of this page's that has failed. */
  const [state, note] = [outcome(), outcome()];
  const write = tickBox("Also move each harmless setting by one step, and put it back", false);
  const power = tickBox("Also switch off and on once", false);
  const summary = h("pre", { tabindex: 0 });
  const advice = h("div");
  const where = h(
    "p",
    { class: "outcome" },
    "Please post the report in dell2mqtt's issue tracker, with the name on the display's label and how you want to be credited. ",
    "The bridge keeps each display's last report until it restarts, up to 4 MiB in all.",
  );
  const results = h("div", { hidden: true }, where, advice, summary);

  /** @param {() => Promise<unknown>} request */
  const action = (request) => async () => {
    note.show("", "");
    await request().catch((error) => note.show("bad", sentence(messageOf(error))));
  };
  // Two buttons, so that the second half of a double click doesn't undo the first.
  const start = button("Verify", action(begin), "primary");
  const stop = button(
    "Stop",
    action(() => call(path, { method: "DELETE" })),
  );
  const report = button(
    "Download the report",
    action(() => download(`displays/${id}/report`, `${id}-report.json`)),
  );
  stop.hidden = report.hidden = true;

  async function begin() {
    start.disabled = true;
    try {
      show(await post(path, { write: write.box.checked, power: power.box.checked }));
      catchFocus(stop);
    } finally {
      start.disabled = isRunning;
    }
  }

  let isRunning = false;
  let drawn = "";
  /** @param {Verification} run */
  function show(run) {
    if (drawn === (drawn = JSON.stringify(run))) return;
    const hadFocus = document.activeElement === stop;
    isRunning = start.disabled = write.box.disabled = power.box.disabled = run.state === "running";
    stop.hidden = !isRunning;
    results.hidden = report.hidden = run.state !== "done";
    if (hadFocus) catchFocus(start);
    if (run.state !== "done") return state.show(isRunning ? "busy" : "", isRunning ? `${run.progress}…` : "");
    setText(summary, run.summary ?? "");
    fill(advice, ...(run.advice ?? []).map((line) => offer(id, line)));
    summary.scrollTop = summary.scrollHeight;
    state.show(...verdictOf(run));
  }

  // A run's start and its end count as changes of the display. If asking fails, the card stays as it was.
  let hasNews = true;
  watch(signal, (changed) => changed.includes(id) && (hasNews = true));
  async function follow() {
    for (; !signal.aborted; await sleep(300, signal)) {
      if (!hasNews && !isRunning) continue;
      hasNews = false;
      await call(path, { signal: AbortSignal.timeout(5000) }).then(show, () => (hasNews = true));
    }
  }
  follow();

  return card(
    "Verify",
    h(
      "p",
      { class: "hint" },
      "Reads each setting, and says what works on this unit. Its report has nothing private in it.",
    ),
    write.element,
    power.element,
    h("div", { class: "line" }, start, stop, report),
    note.element,
    state.element,
    results,
  );
}
