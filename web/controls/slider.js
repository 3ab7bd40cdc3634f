// A slider that a scroll can't move. A browser's own takes its value from the first touch, so the pointer is handled
// here, and only the keys and screen readers reach the input.

import { h, setText } from "../ui/dom.js";
import { shown } from "../ui/words.js";

/** How far a finger moves sideways before that is a drag, in pixels. */
const SLOP = 10;
const THUMB = 16;

/**
 * @param {Pick<Setting, "min" | "max" | "step" | "unit" | "name">} range
 * @param {string} id
 * @param {(value: number) => void} set
 * @returns {Required<Widget>}
 */
export function slider({ min = 0, max = 100, step = 1, unit, name }, id, set) {
  const text = h("span", { class: "number" });
  const input = h("input", { type: "range", id, min, max, step });
  const track = h("div", { class: "track" }, input);
  const steps = [stepButton("−", "down", -step), stepButton("+", "up", step)];
  /** @type {Value} */
  let resting = null;
  /** @type {AbortController | undefined} While a pointer is down. */
  let gesture;
  let isDragged = false;

  /**
   * For a finger, so style.css shows it only where there is one. A keyboard has the arrow keys.
   * @param {string} face
   * @param {string} way
   * @param {number} change
   */
  function stepButton(face, way, change) {
    const click = () => {
      draw(input.valueAsNumber + change);
      if (input.valueAsNumber !== resting) set((resting = input.valueAsNumber));
    };
    return h("button", { type: "button", class: "step", tabindex: -1, "aria-label": `${name} ${way}`, click }, face);
  }

  /** @param {Value} value */
  function draw(value) {
    input.value = String(value ?? min);
    input.classList.toggle("unknown", value === null);
    for (const each of steps) each.disabled = value === null;
    input.ariaValueText = value === null ? "Unknown" : null;
    setText(text, shown(value === null ? null : input.valueAsNumber, unit));
  }

  /** @param {number} pixels */
  const span = (pixels) => (pixels / (input.clientWidth - THUMB)) * (max - min);

  /** @param {boolean} isMeant */
  function end(isMeant) {
    gesture?.abort();
    gesture = undefined;
    const isNew = isDragged && isMeant && input.valueAsNumber !== resting && !input.matches(":disabled");
    isDragged = false;
    if (isNew) set((resting = input.valueAsNumber));
    else draw(resting);
  }

  /** @param {(event: PointerEvent) => void} move */
  function begin(move) {
    gesture = new AbortController();
    const { signal } = gesture;
    /** @param {(event: PointerEvent) => void} action */
    const ofFirstFinger = (action) => (/** @type {PointerEvent} */ event) => event.isPrimary && action(event);
    addEventListener("pointermove", ofFirstFinger(move), { signal });
    addEventListener("pointerup", () => end(true), { signal });
    for (const type of ["pointercancel", "pointerdown", "blur"])
      addEventListener(type, (event) => (type !== "blur" || event.target === window) && end(false), {
        signal,
        capture: true,
      });
  }

  let pointerType = "";
  // A finger moves it from where it is, and a tap does nothing.
  track.addEventListener("pointerdown", (down) => {
    pointerType = down.pointerType;
    if (pointerType === "mouse" || !down.isPrimary || input.matches(":disabled")) return;
    const from = input.valueAsNumber;
    begin(({ clientX, clientY }) => {
      const [across, along] = [clientX - down.clientX, clientY - down.clientY];
      isDragged ||= Math.abs(across) >= SLOP && Math.abs(across) > 2 * Math.abs(along);
      if (isDragged) draw(from + span(across));
    });
  });
  track.addEventListener("mousedown", (down) => {
    if (pointerType !== "mouse" || down.button !== 0 || input.matches(":disabled")) return;
    down.preventDefault();
    input.focus({ preventScroll: true });
    /** @param {MouseEvent} event */
    const follow = ({ clientX }) => draw(min + span(clientX - input.getBoundingClientRect().left - THUMB / 2));
    isDragged = true;
    follow(down);
    begin(follow);
  });
  input.addEventListener("input", () => draw(input.valueAsNumber));
  input.addEventListener("change", () => set((resting = input.valueAsNumber)));

  return {
    parts: [h("div", { class: "slider" }, steps[0], track, steps[1]), text],
    show(value) {
      resting = value;
      if (!isDragged) draw(value);
    },
  };
}
