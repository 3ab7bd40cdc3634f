// A command's error is shown only for as long as its cause may last.

import { site } from "./site.js";

/**
 * Gives a function to call at each change, which says whether the failure is over.
 * @param {string} id
 * @param {Result} result
 * @param {string[]} keys Of its scene.
 */
export function endOfFailure(id, { code, data = {} }, keys) {
  const look = () => ({
    isReached: !site.failure,
    isOnline: site.displays.get(id)?.availability === "online",
    state: site.displays.get(id)?.state ?? {},
  });
  let before = look();
  const readBy = Date.now() + 5000;
  return () => {
    const [was, now] = [before, look()];
    before = now;
    const hasMoved = keys.some((key) => ![was.state[key], data[key], null].includes(now.state[key]));
    if (hasMoved || (now.isOnline && !was.isOnline)) return true;
    if (code === "unreachable") return now.isReached && (!was.isReached || Date.now() > readBy);
    return code === "not_on" && now.state.status === "on" && was.state.status !== "on";
  };
}
