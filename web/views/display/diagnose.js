// A display's Diagnose tab: its counters, its live frames, and "dell2mqtt verify".

import { call, download, messageOf, post } from "../../bridge/api.js";
import { site, watch } from "../../bridge/site.js";
import { button, card, fill, h, outcome, setText, sleep } from "../../ui/dom.js";
import { sentence } from "../../ui/words.js";
import { adviceRow } from "./advice.js";

// "dell2mqtt verify", on the running display.

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
function verifyCard(id, signal) {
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

const MOST_FRAMES = 200;
const COUNTERS = {
  requests: "Requests",
  lost_replies: "Lost replies",
  commands: "Commands",
  failed_commands: "Failed commands",
  outages: "Outages",
};

/** @param {Frame} frame */
function frameRow(frame) {
  return h(
    "tr",
    { class: !frame.ok && "failed" },
    h("td", { class: "time" }, new Date(Date.now() - frame.age_ms).toLocaleTimeString([], { hour12: false })),
    h("td", { class: "meaning" }, frame.meaning),
    h("td", { class: "hex sent" }, frame.request),
    h("td", { class: "hex received" }, frame.reply),
    h("td", { class: "took" }, frame.reply && frame.request && `${frame.took_ms} ms`),
  );
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function diagnoseTab(id, signal) {
  const counters = h("dl", { class: "counters" });
  const port = h("p", { class: "hint" });
  const lastError = h("p", { class: "outcome" });
  const frames = h("tbody");
  const waiting = h("p", { class: "empty" }, "Waiting for the next exchange…");
  let isPaused = false;
  const pause = button("Pause", () => {
    isPaused = !isPaused;
    setText(pause, isPaused ? "Go on" : "Pause");
  });

  /** @param {Record<string, number>} health */
  function showCounters(health) {
    const tiles = Object.entries(COUNTERS).map(([key, name]) =>
      h("div", {}, h("dt", {}, name), h("dd", {}, health[key]?.toLocaleString())),
    );
    fill(counters, ...tiles);
  }

  counters.ariaBusy = port.ariaBusy = "true";

  // The bridge traces a display only while this keeps asking.
  async function followFrames() {
    /** @type {HTMLElement[]} */
    let unshown = [];
    for (let since = 0; !signal.aborted; await sleep(400, signal)) {
      if (document.hidden) continue;
      const news = await call(`displays/${id}/frames?since=${since}`, { signal }).catch(() => undefined);
      counters.ariaBusy = null;
      if (!news) continue;
      showCounters(news.health);
      since = news.frames.at(-1)?.number ?? since;
      unshown = [...unshown, ...news.frames.map(frameRow)].slice(-MOST_FRAMES);
      if (isPaused) continue;
      for (const row of unshown.splice(0)) frames.prepend(row);
      while (frames.childElementCount > MOST_FRAMES) frames.lastElementChild?.remove();
      waiting.hidden = frames.childElementCount > 0;
    }
  }

  watch(signal, async (_changed, isWhole) => {
    const error = site.displays.get(id)?.last_error;
    setText(lastError, error ? `The last command that failed, which may be long ago: ${error}` : "");
    if (!isWhole) return;
    const detail = await call(`displays/${id}`, { signal }).catch(() => undefined);
    port.ariaBusy = null;
    setText(port, detail ? `Its port is ${detail.port}.` : "");
  });
  followFrames();

  const headings = ["Time", "Meaning", "Sent", "Received", "Took"].map((text) => h("th", { scope: "col" }, text));
  const table = h("table", { class: "frames" }, h("thead", {}, h("tr", {}, ...headings)), frames);
  return h(
    "div",
    {},
    card("Counters", port, counters, lastError),
    verifyCard(id, signal),
    card(
      "Live frames",
      h("div", { class: "line spread" }, h("p", { class: "hint" }, "Newest first. Secrets are masked."), pause),
      h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Frames" }, table, waiting),
    ),
  );
}
