// Commands for the members of a group.

import { messageOf, post } from "./api.js";
import { button, card, form, h, outcome } from "./dom.js";
import { site } from "./site.js";
import { counted, sentence } from "./words.js";

/**
 * @param {string} group
 * @param {(results: Record<string, Result>) => void} showResults Puts each failure beside its display.
 */
export function groupCommands(group, showResults) {
  const members = [...site.displays.values()].filter((display) => display.groups.includes(group));
  const note = outcome();

  /** @param {Record<string, string>} scene */
  async function send(scene) {
    note.show("busy", "Waiting for the displays…");
    showResults({});
    try {
      /** @type {Record<string, Result>} */
      const results = await post(`groups/${group}/set`, scene);
      const all = Object.values(results);
      const failed = all.filter((result) => result.status === "error").length;
      showResults(results);
      if (all.length === 0) note.show("bad", "No display in the group has that setting.");
      else if (failed > 0) note.show("bad", `Failed on ${failed} of ${counted(all.length, "display")}: see below.`);
      else note.show("good", `Done on ${counted(all.length, "display")}.`);
    } catch (error) {
      note.show("bad", sentence(messageOf(error)));
    }
  }

  const keys = [...new Set(members.flatMap((display) => Object.keys(display.state)))];
  const key = h("input", { list: "keys", placeholder: "Setting", "aria-label": "Setting", required: true });
  const value = h("input", { placeholder: "Value", "aria-label": "Value", required: true });
  return card(
    `All ${counted(members.length, "display")} in ${group}`,
    h(
      "div",
      { class: "line spread" },
      h(
        "div",
        { class: "line" },
        button("Switch on", () => send({ power: "ON" }), "primary"),
        button("Switch off", () => send({ power: "OFF" })),
      ),
      form(
        () => send({ [key.value.trim()]: value.value }),
        key,
        h("datalist", { id: "keys" }, ...keys.map((name) => h("option", { value: name }))),
        value,
        h("button", {}, "Send"),
      ),
    ),
    note.element,
  );
}
