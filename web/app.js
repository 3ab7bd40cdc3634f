// Chooses the view by the address, and shows what concerns all of them.

import { displayView } from "./display.js";
import { button, fill, h } from "./dom.js";
import { overview } from "./overview.js";
import { signInView } from "./password.js";
import { setupView } from "./setup.js";
import { follow, mayEdit, site, watch } from "./site.js";
import { addedView, addView, passwordStep, startView } from "./start.js";
import { ended, sentence } from "./words.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const alert = /** @type {HTMLElement} */ (document.querySelector("#alert"));
const notice = /** @type {HTMLElement} */ (document.querySelector("#notice"));

/** @type {AbortController | undefined} Of the view that is shown. */
let view;
/** What the view was made for. It is made again when that changes. */
let madeFor = "";
const rights = () => `${mayEdit()} ${site.bridge?.configuration.awaits_password}`;

/** @param {AbortSignal} signal */
function chooseView(signal) {
  const [, page, id, tab] = location.hash.split("/");
  if (site.bridge?.configuration.awaits_password && mayEdit()) return passwordStep();
  if (page === "displays" && id) return displayView(id, tab ?? "", signal);
  if (page === "added" && id) return addedView(id, signal);
  if (page === "setup") return setupView(signal);
  if (page === "add" && mayEdit()) return addView(signal);
  return site.displays.size === 0 && mayEdit() ? startView(signal) : overview(signal);
}

function show() {
  view?.abort();
  view = new AbortController();
  madeFor = rights();
  fill(main, chooseView(view.signal));
  const isSetUp = location.hash.startsWith("#/setup");
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = (link.getAttribute("href") === "#/setup") === isSetUp ? "page" : null;
  }
}

/**
 * @param {import("./api.js").ApiError} refusal
 * @returns {Promise<void>}
 */
function askForPassword(refusal) {
  const wasAsked = main.querySelector(".login") !== null;
  view?.abort();
  view = undefined;
  showWarnings([]);
  main.classList.remove("stale");
  return new Promise((resolve) => {
    fill(main, signInView(refusal, wasAsked, resolve));
    main.querySelector("input")?.focus();
  });
}

function warnings() {
  if (site.failure) return [`${sentence(site.failure)}, so this page may be out of date.`];
  if (!site.bridge) return [];
  const { broker, configuration } = site.bridge;
  // The first run's own step says so.
  const isStarting = mayEdit() && site.displays.size === 0;
  const { fault, needs_restart } = configuration;
  return [
    !broker.connected && !isStarting
      ? `The broker isn't connected: ${ended(broker.reason)} This page still works.`
      : "",
    fault && `The last reload failed, so all runs on as it was: ${fault}`,
    needs_restart.length > 0 ? `A change of ${needs_restart.join(", ")} needs a restart of the bridge.` : "",
  ].filter(Boolean);
}

/** @param {string[]} texts */
function showWarnings(texts) {
  if (alert.textContent !== texts.join("")) fill(alert, ...texts.map((text) => h("p", {}, text)));
}

watch(new AbortController().signal, () => {
  showWarnings(warnings());
  main.classList.toggle("stale", site.failure !== "" && view !== undefined);
  if ((!view || madeFor !== rights()) && site.bridge && !site.failure) show();
});
addEventListener("hashchange", () => {
  if (!view) return;
  show();
  scrollTo(0, 0);
  main.querySelector("h1")?.focus();
});
// The outcome of an action whose own view has gone.
addEventListener("notice", (event) => {
  fill(
    notice,
    h("p", {}, /** @type {CustomEvent} */ (event).detail),
    button("Close", () => fill(notice)),
  );
});
follow(askForPassword);
