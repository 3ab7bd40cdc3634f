// The bridge and its displays, kept up to date by asking what has changed.

import { sleep } from "../ui/dom.js";
import { messageOf } from "./api.js";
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

export const mayEdit = () => site.bridge?.configuration.edit ?? false;

/** A hidden tab asks for nothing. */
export async function whenVisible() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

/** The same in all windows, of which the bridge lets only one wait for changes. */
function browserId() {
  if (!recall("browser")) remember("browser", String(crypto.getRandomValues(new Uint32Array(1))));
  return recall("browser");
}

/**
 * Nothing if the session has changed or ended meanwhile, so that it should be asked again.
 * @param {number} revision
 * @returns {Promise<{revision: number, whole: boolean, bridge: Bridge, displays: Record<string, Summary>} | undefined>}
 */
async function askForChanges(revision) {
  const asking = new AbortController();
  const { signal } = asking;
  // A first request doesn't wait.
  for (const type of revision > 0 ? ["session", "unauthorized"] : ["session"])
    addEventListener(type, () => asking.abort("again"), { signal });
  // The bridge answers within 25 s, so a longer wait is for a connection that has died.
  const deadline = setTimeout(() => asking.abort(), 35_000);
  try {
    return await (await request(`changes?since=${revision}&browser=${browserId()}`, { signal })).json();
  } catch (error) {
    if (signal.reason === "again") return undefined;
    throw error instanceof ApiError ? error : new ApiError(0, "the bridge doesn't answer");
  } finally {
    clearTimeout(deadline);
    asking.abort();
  }
}

/** @param {NonNullable<Awaited<ReturnType<typeof askForChanges>>>} news */
function take({ whole, bridge, displays }) {
  site.bridge = bridge;
  site.failure = "";
  if (whole) site.displays.clear();
  for (const [id, display] of Object.entries(displays)) {
    for (const problem of display.problems) problem.since = Date.now() - problem.age_ms;
    site.displays.set(id, display);
  }
  for (const watcher of [...watchers]) {
    if (watchers.has(watcher)) watcher(Object.keys(displays), whole);
  }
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
      site.failure = messageOf(error);
      for (const watcher of [...watchers]) watcher([], false);
      await sleep(2000);
      continue;
    }
    if (news && (news.revision !== revision || news.whole)) take(news);
    revision = news?.revision ?? 0;
    await sleep(200);
  }
}

// A command's error is shown only for as long as its cause may last.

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
