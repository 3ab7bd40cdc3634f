// Where each view was scrolled to, so that Back returns there, and what stays in view while it scrolls.

/** @type {Map<string, {top: number, focused: string | undefined}>} By address. */
const places = new Map();
const addressOf = (/** @type {string} */ url) => new URL(url).hash || "#/";
history.scrollRestoration = "manual";

/**
 * Runs `show`, and scrolls to where that view was left if it is the list, or if the browser has gone back to it.
 * @param {HashChangeEvent} event
 * @param {() => void} show
 */
export function changeView({ oldURL, newURL }, show) {
  places.set(addressOf(oldURL), { top: scrollY, focused: document.activeElement?.id });
  const isReturn = addressOf(newURL) === "#/" || history.state === "seen";
  const { top = 0, focused = "" } = (isReturn && places.get(addressOf(newURL))) || {};
  history.replaceState("seen", "");
  show();
  const target = (focused && document.getElementById(focused)) || document.querySelector("h1");
  target?.focus({ preventScroll: true });
  scrollWhenLongEnough(top);
}

/** @param {number} top A view grows as its parts arrive. */
function scrollWhenLongEnough(top) {
  const growth = new ResizeObserver(() => {
    scrollTo(0, top);
    if (scrollY >= top - 1) growth.disconnect();
  });
  growth.observe(document.body);
  scrollTo(0, top);
  for (const type of ["wheel", "pointerdown", "keydown", "viewchange"])
    addEventListener(type, () => growth.disconnect(), { once: true });
}

/** @param {HTMLElement} alert A view's heading stays just below it. */
export function pinBelow(alert) {
  const follow = () => document.documentElement.style.setProperty("--alert-height", `${alert.offsetHeight}px`);
  new ResizeObserver(follow).observe(alert, { box: "border-box" });
}
