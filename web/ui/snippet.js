// A text to copy.

import { button, h, setText } from "./dom.js";

/**
 * @param {string} title
 * @param {string} text
 */
export function snippet(title, text) {
  const code = h("pre", { tabindex: 0 }, text);
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(code);
    // Only a page with TLS, or on loopback, has the clipboard. Elsewhere the text is left selected.
    const isCopied = await navigator.clipboard?.writeText(text).then(
      () => true,
      () => false,
    );
    setText(copy, isCopied ? "Copied" : "Selected");
  });
  return h("div", {}, h("div", { class: "line spread" }, h("h3", {}, title), copy), code);
}
