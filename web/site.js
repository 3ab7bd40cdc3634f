// The bridge and its displays, kept up to date by asking what has changed.

import { ApiError, call, messageOf } from "./api.js";
import { sleep } from "./dom.js";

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

/** A hidden tab mustn't hold one of the few connections that a browser allows. */
async function whenVisible() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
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
      // The bridge answers within 25 s, so a longer wait is for a connection that has died.
      news = await call(`changes?since=${revision}`, { signal: AbortSignal.timeout(35_000) });
    } catch (error) {
      revision = 0;
      if (error instanceof ApiError && error.status === 401) {
        await askForPassword(error);
        continue;
      }
      site.failure = messageOf(error);
      for (const watcher of [...watchers]) watcher([], false);
      await sleep(2000);
      continue;
    }
    revision = news.revision;
    site.bridge = news.bridge;
    site.failure = "";
    if (news.whole) site.displays.clear();
    for (const [id, display] of Object.entries(news.displays)) site.displays.set(id, display);
    for (const watcher of [...watchers]) {
      if (watchers.has(watcher)) watcher(Object.keys(news.displays), news.whole);
    }
    await sleep(150);
  }
}
