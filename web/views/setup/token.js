// Making and revoking the token that button boxes and Prometheus use.

import { call, messageOf, post } from "../../bridge/api.js";
import { site } from "../../bridge/site.js";
import { fromConfiguration, readOnlyNote } from "../../forms/edit-form.js";
import { confirmed } from "../../ui/confirm.js";
import { button, card, h, outcome } from "../../ui/dom.js";
import { snippet } from "../../ui/snippet.js";
import { sentence } from "../../ui/words.js";

const REVOKED = "revoked";
const detail = "Whatever uses the present token stops working.";

/** @param {string} text */
const hint = (text) => h("p", { class: "hint" }, text);

/**
 * @param {boolean} hasToken
 * @param {(news: string) => Promise<void>} again It is given the new token, or REVOKED.
 */
function tokenButtons(hasToken, again) {
  const note = outcome();
  const buttons = h("fieldset", { class: "line" });

  /** @param {() => Promise<string>} action */
  async function run(action) {
    buttons.setAttribute("disabled", "");
    await action().then(again, (error) => note.show("bad", sentence(messageOf(error))));
    buttons.removeAttribute("disabled");
  }
  async function make() {
    if (hasToken && !(await confirmed({ question: "Replace the token?", detail, yes: "Replace it" }))) return;
    await run(async () => (await post("configuration/token")).token);
  }
  async function revoke() {
    if (!(await confirmed({ question: "Revoke the token?", detail, yes: "Revoke it" }))) return;
    await run(() => call("configuration/token", { method: "DELETE" }).then(() => REVOKED));
  }

  buttons.append(button(hasToken ? "Replace the token" : "Make a token", make));
  if (hasToken) buttons.append(button("Revoke the token", revoke));
  return h("div", {}, buttons, note.element);
}

export function tokenCard() {
  const content = fromConfiguration(({ edit, keys }, again, news) => {
    const present = [keys["web.token"], keys["web.token_hash"]].find((entry) => entry?.value);
    if (keys["web.trusted_proxy"]?.source === "addon")
      return hint("Only Home Assistant can reach the add-on's console, so it has no token. Use MQTT instead.");
    if (!site.bridge?.configuration.has_password)
      return hint("This console has no password, so whoever can reach it needs no token.");
    if (present?.locked) return hint(`There is a token. To change or revoke it, go to ${present.place}.`);
    const isNew = news && news !== REVOKED;
    const state = news === REVOKED ? "The token is revoked." : present ? "There is a token." : "There is no token.";
    return h(
      "div",
      {},
      h("p", { role: "status" }, isNew ? "Copy the token now. It won't be shown again." : state),
      isNew && snippet("Your token", news),
      edit ? tokenButtons(Boolean(present), again) : readOnlyNote(),
    );
  });
  const about = "A token lets a button box or Prometheus read states and send commands, but not change the set-up.";
  return card("Token", hint(about), content);
}
