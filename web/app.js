// Chooses the view by the address, and shows what concerns all of them.

import { messageOf } from "./bridge/api.js";
import { signOut } from "./bridge/session.js";
import { follow, mayEdit, site, watch } from "./bridge/site.js";
import { unfinishedIn } from "./ui/commands.js";
import { ignoreStrayClicks, leaveUnlessUnsaved, mayDropUnsaved } from "./ui/confirm.js";
import { button, catchFocus, fill, h } from "./ui/dom.js";
import { changeView, pinBelow } from "./ui/scroll.js";
import { ended, listed, sentence } from "./ui/words.js";
import { displayView } from "./views/display/display.js";
import { overview } from "./views/overview/overview.js";
import { addedView, addView, passwordStep, startView } from "./views/setup/first-run.js";
import { signInView } from "./views/setup/password.js";
import { setupView } from "./views/setup/setup.js";

// Home Assistant's panel always opens the add-on's first page. Asked, it tells the rest of its own path, such as
// "/displays/cinema" for a device's link.

function followPanel() {
  if (parent === window) return;
  let path = "";
  addEventListener("message", ({ source, origin, data }) => {
    if (source !== parent || origin !== location.origin || data?.type !== "home-assistant/properties") return;
    const former = path;
    path = String(data.route?.path ?? "");
    // It also sends this at each change of its size.
    if (path !== former && /^\/displays\/[\w-]+$/.test(path)) location.replace(`#${path}`);
  });
  parent.postMessage({ type: "home-assistant/subscribe-properties" }, "*");
}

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
  const wasInUse = main.firstChild !== null;
  endView();
  view = new AbortController();
  madeFor = rights();
  fill(main, chooseView(view.signal));
  if (wasInUse) catchFocus(main.querySelector("h1"));
  const isSetUp = location.hash.startsWith("#/setup");
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = (link.getAttribute("href") === "#/setup") === isSetUp ? "page" : null;
  }
}

/**
 * @param {import("./bridge/request.js").ApiError} refusal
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
  // A long one scrolls, which the keys can do only to what takes the focus.
  alert.tabIndex = texts.length > 0 ? 0 : -1;
}

watch(new AbortController().signal, () => {
  showWarnings(warnings());
  main.classList.toggle("stale", (site.failure !== "" || site.isBehind) && view !== undefined);
  if (!site.failure) leave.hidden = !site.bridge?.configuration.has_password;
  if ((!view || madeFor !== rights()) && site.bridge && !site.failure) show();
});
/** @type {string | undefined} The address at which the notice was given. It goes when that is left. */
let noticeIsAt;

/** @param {import("./ui/dom.js").Child[]} content The outcome of an action whose own view has gone. */
function showNotice(...content) {
  noticeIsAt = location.hash;
  const close = () => {
    fill(notice);
    catchFocus(main.querySelector("h1"));
  };
  fill(notice, h("p", {}, ...content), button("Close", close));
}

/** The bridge forgets its commands when it restarts, so only a page that was open can tell of them. */
function tellOfRestarts() {
  let before = { run: site.bridge?.run, unfinished: /** @type {string[]} */ ([]) };
  watch(new AbortController().signal, () => {
    if (site.bridge?.run !== before.run && before.unfinished.length > 0)
      showNotice(`The bridge has restarted, so these may not have been carried out: ${listed(before.unfinished, 5)}.`);
    before = { run: site.bridge?.run, unfinished: unfinishedIn(site.displays.values()) };
  });
}

addEventListener("hashchange", (event) => view && leaveUnlessUnsaved(event, () => changeView(event, show)));
addEventListener("viewchange", () => noticeIsAt === location.hash || fill(notice));
addEventListener("notice", (event) => showNotice(.../** @type {CustomEvent} */ (event).detail));
leave.addEventListener("click", async () => {
  if (!(await mayDropUnsaved())) return;
  await signOut().catch((error) => {
    endView();
    fill(main);
    leave.hidden = true;
    showNotice(`This browser is signed out, but the bridge couldn't be told: ${messageOf(error)}.`);
  });
});
fill(main);
ignoreStrayClicks();
pinBelow(alert);
followPanel();
tellOfRestarts();
follow(askForPassword);
