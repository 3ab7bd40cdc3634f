// One display: its heading, and one of its tabs.

import { site, watch } from "../../bridge/site.js";
import { fill, h, setText } from "../../ui/dom.js";
import { sentence, statusBadge } from "../../ui/words.js";
import { activityTab } from "./activity.js";
import { adviceList } from "./advice.js";
import { configureTab } from "./configure.js";
import { diagnoseTab } from "./diagnose.js";
import { problemList } from "./problems.js";
import { settingsTab } from "./settings.js";

/** By the end of their addresses. */
const TABS = [
  { path: "", label: "Controls", make: settingsTab },
  { path: "activity", label: "Activity", make: activityTab },
  { path: "diagnose", label: "Diagnose", make: diagnoseTab },
  { path: "configure", label: "Configure", make: configureTab },
];

/**
 * @param {string} id As in the address, so it may be anything.
 * @param {string} path Of the tab.
 * @param {AbortSignal} signal
 */
export function displayView(id, path, signal) {
  const name = h("h1", { tabindex: -1 });
  const about = h("p", { class: "hint" });
  const badge = statusBadge();
  const trouble = h("span", { class: "trouble" });
  const content = h("div");
  const chosen = TABS.find((tab) => tab.path === path) ?? TABS[0];
  const links = TABS.map((tab) =>
    h(
      "a",
      { href: `#/displays/${id}${tab.path && "/"}${tab.path}`, "aria-current": tab === chosen && "page" },
      tab.label,
    ),
  );
  const tabs = h("nav", { class: "tabs", "aria-label": "This display" }, ...links);
  const renew = () => chosen?.make === configureTab && fill(content, configureTab(id));
  addEventListener("advice", renew, { signal });

  watch(signal, () => {
    const display = site.displays.get(id);
    content.hidden = tabs.hidden = badge.element.hidden = !display;
    setText(name, display?.name ?? "No such display");
    document.title = `${name.textContent} · dell2mqtt`;
    if (!display) {
      setText(about, "It isn't in the bridge's configuration.");
      return;
    }
    setText(about, [display.area, `Dell ${display.model_name}`, id].filter(Boolean).join(" · "));
    badge.update(display);
    setText(trouble, display.availability === "online" ? sentence(display.problems[0]?.text ?? "") : "");
    if (!content.firstChild) fill(content, chosen?.make(id, signal));
  });

  const title = h("div", { class: "line heading pinned" }, name, badge.element, trouble);
  return h(
    "div",
    {},
    title,
    h("div", { class: "title under" }, about, tabs),
    problemList(id, signal),
    adviceList(id, signal),
    content,
  );
}
