// The bridge and its displays, kept up to date by asking what has changed.

import { sleep } from "../ui/dom.js";
import { messageOf, randomId } from "./api.js";
import { ApiError, request } from "./request.js";
import { waitedForPasswordChange } from "./session.js";
import { recall, remember } from "./storage.js";

export const site = {
  /** @type {Map<string, Summary>} */
  displays: new Map(),
  /** @type {Bridge | undefined} Known from the first answer on. */
  bridge: undefined,
  /** Why this may be out of date. Empty if it isn't. */
  failure: "",
  /** From when the tab is hidden until the first answer after its return. */
  isBehind: false,
};

/** @typedef {(changed: string[], isWhole: boolean) => void} Watcher `isWhole` if displays may have come or gone. */

/** @type {Set<Watcher>} */
const watchers = new Set();

/**
 * Calls the watcher now, and at each change until the signal is aborted.
 * @param {AbortSignal} signal
 * @param {Watcher} watcher
 */
export function watch(signal, watcher) {
  watchers.add(watcher);
  signal.addEventListener("abort", () => watchers.delete(watcher));
  watcher([...site.displays.keys()], true);
}

/** @type {Watcher} */
function tellWatchers(changed, isWhole) {
  for (const watcher of [...watchers]) if (watchers.has(watcher)) watcher(changed, isWhole);
}

document.addEventListener("visibilitychange", () => {
  site.isBehind = true;
  tellWatchers([], false);
});

export const nameOf = (/** @type {string} */ id) => site.displays.get(id)?.name ?? id;

export const mayEdit = () => site.bridge?.configuration.edit ?? false;

/** A hidden tab asks for nothing. */
export async function whenVisible() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

/** The same in all windows, of which the bridge lets only one wait for changes. */
function browserId() {
  if (!recall("browser")) remember("browser", randomId());
  return recall("browser");
}

/** The bridge is asked to answer within half of this, so a silence of this length is a connection that has died. */
const LONGEST_SILENCE = 8000;
/** A long answer on a slow link may take this long. */
const LONGEST_ANSWER = 35_000;

/** @typedef {{revision: number, whole: boolean, bridge: Bridge, displays: Record<string, Summary>}} News */

/**
 * "session" if that has changed or ended meanwhile, and "visibility" if the tab has been hidden or shown.
 * @param {number} revision
 * @returns {Promise<News | "session" | "visibility">}
 */
async function askForChanges(revision) {
  const asking = new AbortController();
  const { signal } = asking;
  // A first request doesn't wait.
  for (const type of revision > 0 ? ["session", "unauthorized"] : ["session"])
    addEventListener(type, () => asking.abort("session"), { signal });
  document.addEventListener("visibilitychange", () => asking.abort("visibility"), { signal });
  let hasBegun = false;
  const timers = [
    setTimeout(() => (hasBegun ? fail("the bridge answers slowly") : asking.abort()), LONGEST_SILENCE),
    setTimeout(() => asking.abort(), LONGEST_ANSWER),
  ];
  const wait = site.isBehind ? 0 : LONGEST_SILENCE / 2000;
  try {
    const response = await request(`changes?since=${revision}&browser=${browserId()}&wait=${wait}`, { signal });
    hasBegun = true;
    return await response.json();
  } catch (error) {
    if (typeof signal.reason === "string") return /** @type {"session" | "visibility"} */ (signal.reason);
    throw error instanceof ApiError ? error : new ApiError(0, "the bridge doesn't answer");
  } finally {
    timers.forEach(clearTimeout);
    asking.abort();
  }
}

/** @param {string} failure */
function fail(failure) {
  site.failure = failure;
  tellWatchers([], false);
}

/** @param {Command[]} commands They get their times by this browser's clock. */
export function timed(commands) {
  for (const command of commands) command.at = Date.now() - command.age_ms;
  return commands;
}

/** @param {News} news */
function take({ whole, bridge, displays }) {
  Object.assign(site, { bridge, failure: "", isBehind: false });
  if (whole) site.displays.clear();
  for (const [id, display] of Object.entries(displays)) {
    for (const problem of display.problems) problem.since = Date.now() - problem.age_ms;
    timed(display.outcomes);
    site.displays.set(id, display);
  }
  tellWatchers(Object.keys(displays), whole);
}

/**
 * Never ends.
 * @param {(refusal: ApiError) => Promise<void>} askForPassword
 */
export async function follow(askForPassword) {
  for (let revision = 0; ; ) {
    await whenVisible();
    let news;
    try {
      news = await askForChanges(revision);
    } catch (error) {
      // A proxy may end a wait sooner than the bridge does. A first request doesn't wait, and so tells.
      const wasWaiting = revision > 0;
      revision = 0;
      if (wasWaiting && error instanceof ApiError && error.status >= 502) continue;
      if (error instanceof ApiError && error.details.code === "unauthorized") {
        if (!(await waitedForPasswordChange())) await askForPassword(error);
        continue;
      }
      fail(messageOf(error));
      await sleep(2000);
      continue;
    }
    if (news === "session") revision = 0;
    if (typeof news === "string") continue;
    if (news.revision !== revision || news.whole || site.isBehind || site.failure) take(news);
    revision = news.revision;
    await sleep(200);
  }
}
