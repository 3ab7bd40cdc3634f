// One display: its heading, and one of its two tabs.

import { diagnoseTab } from "./diagnose.js";
import { h, setText } from "./dom.js";
import { settingsTab } from "./settings.js";
import { site, watch } from "./site.js";
import { sentence, statusBadge } from "./words.js";

/**
 * @param {string} id As in the address, so it may be anything.
 * @param {boolean} isDiagnosing
 * @param {AbortSignal} signal
 */
export function displayView(id, isDiagnosing, signal) {
  const name = h("h1", { tabindex: -1 });
  const about = h("p", { class: "hint" });
  const badge = statusBadge();
  const problem = h("p", { class: "problem", role: "status" });
  const content = h("div");
  /**
   * @param {string} label
   * @param {boolean} diagnoses
   */
  const tab = (label, diagnoses) =>
    h(
      "a",
      { href: `#/displays/${id}${diagnoses ? "/diagnose" : ""}`, "aria-current": diagnoses === isDiagnosing && "page" },
      label,
    );
  const tabs = h("nav", { class: "tabs", "aria-label": "This display" }, tab("Controls", false), tab("Diagnose", true));

  watch(signal, () => {
    const display = site.displays.get(id);
    content.hidden = tabs.hidden = badge.element.hidden = !display;
    setText(name, display?.name ?? "No such display");
    document.title = `${name.textContent} · dell2mqtt`;
    if (!display) {
      setText(about, "It isn't in the bridge's configuration.");
      setText(problem, "");
      return;
    }
    setText(about, [display.area, `Dell ${display.model_name}`, id].filter(Boolean).join(" · "));
    badge.update(display);
    const isOffline = display.availability !== "online";
    setText(problem, isOffline ? `${sentence(display.connection)}. The values are its last ones.` : "");
    if (!content.firstChild) content.append((isDiagnosing ? diagnoseTab : settingsTab)(id, signal));
  });

  const title = h(
    "div",
    { class: "title" },
    h("div", {}, h("div", { class: "line" }, name, badge.element), about),
    tabs,
  );
  return h("div", {}, title, problem, content);
}
