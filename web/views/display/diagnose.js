// A display's Diagnose tab: its counters, its live frames, and "dell2mqtt verify".

import { call } from "../../bridge/api.js";
import { site, watch } from "../../bridge/site.js";
import { button, card, fill, h, setText, sleep } from "../../ui/dom.js";
import { plain } from "../../ui/words.js";
import { verifyCard } from "./verify.js";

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
    setText(lastError, error ? `The last command that failed, which may be long ago: ${plain(error)}` : "");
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
