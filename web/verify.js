// "dell2mqtt verify", on the running display.

import { adviceRow } from "./advice.js";
import { call, download, messageOf, post } from "./api.js";
import { button, card, fill, h, outcome, setText, sleep } from "./dom.js";
import { sentence } from "./words.js";

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function verifyCard(id, signal) {
  const path = `displays/${id}/verify`;
  const note = outcome();
  const write = h("input", { type: "checkbox" });
  const power = h("input", { type: "checkbox" });
  const summary = h("pre", { tabindex: 0, hidden: true });
  const advice = h("div");
  const where = h(
    "p",
    { class: "outcome", hidden: true },
    "Please post the report in dell2mqtt's issue tracker, with the name on the display's label and how you want to be credited. ",
    "The bridge keeps each display's last report until it restarts, up to 4 MiB in all.",
  );
  /** @param {unknown} error */
  const fail = (error) => note.show("bad", sentence(messageOf(error)));

  let isRunning = false;
  const start = button("Verify", startOrStop, "primary");
  const report = button("Download the report", () =>
    download(`displays/${id}/report`, `${id}-report.json`).catch(fail),
  );
  report.hidden = true;

  function startOrStop() {
    if (isRunning) call(path, { method: "DELETE" }).catch(fail);
    else follow(post(path, { write: write.checked, power: power.checked }));
  }

  /** @param {Promise<{state: string, progress?: string, problem?: string, summary?: string, advice?: string[]}>} first */
  async function follow(first) {
    try {
      let run = await first;
      for (; run.state === "running"; run = await call(path, { signal })) {
        setRunning(true);
        note.show("busy", `${run.progress}…`);
        await sleep(300, signal);
      }
      setRunning(false);
      if (run.state !== "done") return;
      setText(summary, run.summary ?? "");
      summary.hidden = report.hidden = where.hidden = false;
      fill(advice, ...(run.advice ?? []).map(offer));
      summary.scrollTop = summary.scrollHeight;
      note.show(run.problem ? "bad" : "good", sentence(run.problem || "finished."));
    } catch (error) {
      setRunning(false);
      fail(error);
      // Another display's run says nothing of its end to this view.
      const text = note.element.textContent;
      await sleep(8000, signal);
      if (note.element.textContent === text) note.show("", "");
    }
  }

  /** @param {string} line As the configuration would have it. */
  function offer(line) {
    const [key = "", text = ""] = line.split(": ");
    const value = ["true", "false"].includes(text) ? text === "true" : text;
    return adviceRow(id, { key, value, reason: "this unit needs a change of its configuration" });
  }

  /** @param {boolean} running */
  function setRunning(running) {
    isRunning = write.disabled = power.disabled = running;
    setText(start, running ? "Stop" : "Verify");
    if (!running) return;
    summary.hidden = report.hidden = where.hidden = true;
    fill(advice);
  }

  follow(call(path, { signal }));
  return card(
    "Verify",
    h(
      "p",
      { class: "hint" },
      "Reads each setting, and says what works on this unit. Its report has nothing private in it.",
    ),
    h("label", { class: "check" }, write, "Also move each harmless setting by one step, and put it back"),
    h("label", { class: "check" }, power, "Also switch off and on once"),
    h("div", { class: "line" }, start, report),
    note.element,
    where,
    advice,
    summary,
  );
}
