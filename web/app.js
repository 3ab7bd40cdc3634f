// Chooses the view by the address, and shows what concerns all of them.

import { messageOf } from "./api.js";
import { ignoreStrayClicks } from "./confirm.js";
import { displayView } from "./display.js";
import { button, fill, h } from "./dom.js";
import { overview } from "./overview.js";
import { followPanel } from "./panel.js";
import { signInView } from "./password.js";
import { changeView, pinBelow } from "./place.js";
import { signOut } from "./session.js";
import { setupView } from "./setup.js";
import { follow, mayEdit, site, watch } from "./site.js";
import { addedView, addView, passwordStep, startView } from "./start.js";
import { leaveUnlessUnsaved } from "./unsaved.js";
import { ended, sentence } from "./words.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const alert = /** @type {HTMLElement} */ (document.querySelector("#alert"));
const notice = /** @type {HTMLElement} */ (document.querySelector("#notice"));
const leave = /** @type {HTMLElement} */ (document.querySelector("#sign-out"));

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

function endView() {
  view?.abort();
  view = undefined;
  dispatchEvent(new Event("viewchange"));
}

function show() {
  endView();
  view = new AbortController();
  madeFor = rights();
  fill(main, chooseView(view.signal));
  const isSetUp = location.hash.startsWith("#/setup");
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = (link.getAttribute("href") === "#/setup") === isSetUp ? "page" : null;
  }
}

/**
 * @param {import("./request.js").ApiError} refusal
 * @returns {Promise<void>}
 */
function askForPassword(refusal) {
  endView();
  leave.hidden = true;
  showWarnings([]);
  main.classList.remove("stale");
  return new Promise((resolve) => {
    addEventListener("session", () => resolve(), { once: true });
    fill(main, signInView(refusal));
    main.querySelector("input")?.focus();
  });
}

function warnings() {
  if (site.failure) return [`${sentence(site.failure)}, so this page may be out of date. It keeps trying.`];
  if (!site.bridge) return [];
  const { broker, configuration } = site.bridge;
  // The first run's own step says so.
  const isStarting = mayEdit() && site.displays.size === 0;
  const { fault, needs_restart, passed_over } = configuration;
  return [
    !broker.connected && !isStarting
      ? `The broker isn't connected: ${ended(broker.reason)} This page still works.`
      : "",
    broker.warning && `The broker is connected, but ${ended(broker.warning)}`,
    ...passed_over.map((text) => sentence(text)),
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
  if (!site.failure) leave.hidden = !site.bridge?.configuration.has_password;
  if ((!view || madeFor !== rights()) && site.bridge && !site.failure) show();
});
/** @param {string} text The outcome of an action whose own view has gone. */
const showNotice = (text) =>
  fill(
    notice,
    h("p", {}, text),
    button("Close", () => fill(notice)),
  );

addEventListener("hashchange", (event) => view && leaveUnlessUnsaved(event, () => changeView(event, show)));
addEventListener("notice", (event) => showNotice(/** @type {CustomEvent} */ (event).detail));
leave.addEventListener("click", () =>
  signOut().catch((error) => {
    endView();
    fill(main);
    leave.hidden = true;
    showNotice(`This browser is signed out, but the bridge couldn't be told: ${messageOf(error)}.`);
  }),
);
fill(main);
ignoreStrayClicks();
pinBelow(alert);
followPanel();
follow(askForPassword);
