// Where each view was scrolled to, so that Back returns there, and what stays in view while it scrolls.

/**
 * `middle` is the id of what was in the middle of the window, and `offset` its distance from the window's top. It counts
 * before `top`, since the height of a row that is out of view is only an estimate.
 * @typedef {{top: number, focused?: string, middle?: string, offset?: number}} Place
 */

/** @type {Map<string, Place>} By address. */
const places = new Map();
const addressOf = (/** @type {string} */ url) => new URL(url).hash || "#/";
history.scrollRestoration = "manual";

/**
 * Runs `show`, and scrolls to where that view was left if it is the list, or if the browser has gone back to it.
 * @param {HashChangeEvent} event
 * @param {() => void} show
 */
export function changeView({ oldURL, newURL }, show) {
  places.set(addressOf(oldURL), presentPlace());
  const isReturn = addressOf(newURL).split("?")[0] === "#/" || history.state === "seen";
  const place = (isReturn && places.get(addressOf(newURL))) || { top: 0 };
  history.replaceState("seen", "");
  show();
  const target = (place.focused && document.getElementById(place.focused)) || document.querySelector("h1");
  target?.focus({ preventScroll: true });
  scrollWhenLongEnough(place);
}

/** @returns {Place} */
function presentPlace() {
  const middle = scrollY > 0 ? document.elementFromPoint(innerWidth / 2, innerHeight / 2)?.closest("tr[id]") : null;
  const offset = middle?.getBoundingClientRect().top;
  return { top: scrollY, focused: document.activeElement?.id, middle: middle?.id, offset };
}

/**
 * @param {Place} place
 * @returns Whether the view was long enough.
 */
function scrollToPlace({ top, middle, offset = 0 }) {
  const row = middle && document.getElementById(middle);
  const wanted = row && !row.hidden ? scrollY + row.getBoundingClientRect().top - offset : top;
  scrollTo(0, wanted);
  return scrollY >= wanted - 1;
}

/** @param {Place} place A view grows as its parts arrive. */
function scrollWhenLongEnough(place) {
  const growth = new ResizeObserver(() => scrollToPlace(place) && growth.disconnect());
  growth.observe(document.body);
  scrollToPlace(place);
  for (const type of ["wheel", "pointerdown", "keydown", "viewchange"])
    addEventListener(type, () => growth.disconnect(), { once: true });
}

/** @param {HTMLElement} alert A view's heading stays just below it. */
export function pinBelow(alert) {
  const follow = () => document.documentElement.style.setProperty("--alert-height", `${alert.offsetHeight}px`);
  new ResizeObserver(follow).observe(alert, { box: "border-box" });
}
