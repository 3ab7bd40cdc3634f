// A list of options. A browser's usual one changes with each arrow key, so a choice made with the keys waits for
// Enter. Chromium's also chooses when its popup is cancelled, so style.css asks for the newer kind, which doesn't.

import { h } from "../ui/dom.js";
import { UNKNOWN } from "../ui/words.js";

/**
 * @param {Pick<Setting, "options">} setting
 * @param {string} id
 * @param {(value: string) => void} set
 * @returns {Required<Widget>}
 */
export function choice({ options = [] }, id, set) {
  const unknown = h("option", { value: "", disabled: true }, UNKNOWN);
  const select = h("select", { id }, unknown, ...options.map((label) => h("option", { value: label }, label)));
  const hint = h("small", { class: "pending", role: "status" });
  let resting = "";
  let isKeyDown = false;

  const isPending = () => hint.textContent !== "";
  function giveUp() {
    hint.textContent = "";
    select.value = resting;
  }
  function send() {
    hint.textContent = "";
    set((resting = select.value));
  }

  /** @param {KeyboardEvent} event */
  function takeKey(event) {
    // On a busy machine the next key comes before the timer below.
    isKeyDown = false;
    if (event.key === "Enter" && isPending() && event.target === select) {
      event.preventDefault();
      send();
    } else if (event.key === "Escape") {
      giveUp();
    } else if (event.key !== "Enter" && event.target === select) {
      // The change that it makes comes before any timer. A key that opens the list makes none.
      isKeyDown = true;
      setTimeout(() => (isKeyDown = false));
    }
  }
  select.addEventListener("keydown", takeKey);
  select.addEventListener("keypress", takeKey);
  select.addEventListener("change", () => {
    if (!isKeyDown) send();
    else hint.textContent = select.value === resting ? "" : "Enter chooses it";
  });
  select.addEventListener("blur", giveUp);

  return {
    parts: [h("div", { class: "choice" }, select, hint)],
    show(value) {
      resting = String(value ?? "");
      // Safari would list it even if it were hidden.
      if (options.includes(resting)) unknown.remove();
      else if (!unknown.parentElement) select.prepend(unknown);
      const wanted = unknown.parentElement ? "" : resting;
      if (!isPending() && select.value !== wanted) select.value = wanted;
    },
  };
}
