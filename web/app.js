// Chooses the view by the address, and shows what concerns all of them.

import { setPassword } from "./api.js";
import { displayView } from "./display.js";
import { card, fill, form, h, setText } from "./dom.js";
import { overview } from "./overview.js";
import { setupView } from "./setup.js";
import { follow, site, watch } from "./site.js";
import { sentence } from "./words.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const alert = /** @type {HTMLElement} */ (document.querySelector("#alert"));

/** @type {AbortController | undefined} Of the view that is shown. */
let view;

function show() {
  view?.abort();
  view = new AbortController();
  const [, page, id, tab] = location.hash.split("/");
  if (page === "displays" && id) fill(main, displayView(id, tab === "diagnose", view.signal));
  else fill(main, page === "setup" ? setupView(view.signal) : overview(view.signal));
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = (link.getAttribute("href") === "#/setup") === (page === "setup") ? "page" : null;
  }
}

/**
 * @param {string} message
 * @returns {Promise<void>}
 */
function askForPassword(message) {
  const wasAsked = main.querySelector(".login") !== null;
  view?.abort();
  view = undefined;
  setText(alert, "");
  main.classList.remove("stale");
  return new Promise((resolve) => {
    const input = h("input", { type: "password", autocomplete: "current-password", required: true, id: "password" });
    const signIn = () => {
      setPassword(input.value);
      resolve();
    };
    const login = card(
      "Sign in",
      h("label", { for: "password", class: "hint" }, "The password is web.password in the bridge's configuration."),
      form(signIn, input, h("button", { class: "primary" }, "Sign in")),
      wasAsked && h("p", { class: "outcome", "data-mood": "bad", role: "alert" }, sentence(message)),
    );
    fill(main, h("div", { class: "login" }, login));
    input.focus();
  });
}

function warning() {
  if (site.failure) return `${sentence(site.failure)}, so this page may be out of date.`;
  const broker = site.bridge?.broker;
  return broker && !broker.connected ? `The broker isn't connected: ${broker.reason}. This page still works.` : "";
}

watch(new AbortController().signal, () => {
  setText(alert, warning());
  main.classList.toggle("stale", site.failure !== "" && view !== undefined);
  if (!view && site.bridge && !site.failure) show();
});
addEventListener("hashchange", () => {
  if (!view) return;
  show();
  scrollTo(0, 0);
  main.querySelector("h1")?.focus();
});
follow(askForPassword);
