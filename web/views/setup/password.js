// Signing in, and choosing the console's password.

import { messageOf } from "../../bridge/api.js";
import { changePassword, signIn } from "../../bridge/session.js";
import { site } from "../../bridge/site.js";
import { editForm } from "../../forms/edit-form.js";
import { fieldFor } from "../../forms/fields.js";
import { form, h, outcome } from "../../ui/dom.js";
import { sentence } from "../../ui/words.js";

/** @param {import("../../bridge/request.js").ApiError} refusal */
export function signInView(refusal) {
  const wantsCode = refusal.details.wants === "code";
  const input = h("input", {
    id: "password",
    type: wantsCode ? "text" : "password",
    autocomplete: wantsCode ? "one-time-code" : "current-password",
    autocapitalize: "off",
    spellcheck: "false",
    required: true,
  });
  const note = outcome();
  note.element.role = "alert";
  async function submit() {
    if (note.element.dataset.mood === "busy") return;
    note.show("busy", "Checking…");
    await signIn(input.value).catch((error) => {
      // The first run may have ended in another browser.
      if (error.details?.wants && error.details.wants !== refusal.details.wants) dispatchEvent(new Event("session"));
      note.show("bad", sentence(messageOf(error)));
      input.select();
    });
  }
  const hint = wantsCode
    ? "Give the one-time code. It was shown when dell2mqtt was installed or started, and is in its log."
    : "Give the console's password.";
  const help = wantsCode
    ? ["Where is the log?", "sudo journalctl -u dell2mqtt\ndocker compose logs dell2mqtt"]
    : ["Lost it?", "sudo dell2mqtt reset-password\ndocker compose exec dell2mqtt dell2mqtt reset-password"];
  const login = h(
    "div",
    { class: "card" },
    h("h1", {}, wantsCode ? "Welcome" : "Sign in"),
    h("label", { for: "password", class: "hint" }, hint),
    form(submit, input, h("button", { class: "primary" }, wantsCode ? "Start" : "Sign in")),
    note.element,
    h(
      "details",
      { class: "more" },
      h("summary", {}, help[0]),
      h("small", {}, "On the bridge's machine, run the first line for the service, or the second for Compose:"),
      h("pre", { tabindex: 0 }, help[1]),
    ),
  );
  return h("div", { class: "login" }, login);
}

/**
 * @param {string} label Of its button.
 * @param {Entry} [entry]
 */
export function passwordForm(label, entry) {
  const hint = "At least 8 characters.";
  const first = fieldFor({ key: "password", label: "New password", kind: "password", hint }, "web.", entry);
  if (entry?.locked) return first.element;
  const second = fieldFor({ key: "repeat", label: "The same again", kind: "password" }, "web.");

  /** @param {ReturnType<typeof import("../../ui/dom.js").outcome>} note */
  async function save(note) {
    if (first.read() !== second.read()) throw new Error("the two passwords differ");
    await changePassword(String(first.read() ?? ""), site.bridge?.configuration.has_password ?? false);
    element.reset();
    note.show("good", "Saved. Other browsers and scripts need the new one now.");
  }
  const element = editForm({ content: [first.element, second.element], actions: [[label, save]] });
  return element;
}
