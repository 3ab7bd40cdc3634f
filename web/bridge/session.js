// The browser keeps a session's token, and never the password. A "session" event tells of each change, in any tab.

import { request } from "./request.js";
import { remember, storageKey } from "./storage.js";

/** @param {string | undefined} token */
function keep(token) {
  remember("session", token);
  dispatchEvent(new Event("session"));
}

addEventListener("storage", ({ key }) => {
  if (key === null || key === storageKey("session")) dispatchEvent(new Event("session"));
});

/** @param {string} password */
export async function signIn(password) {
  const response = await request("session", { method: "POST", body: JSON.stringify({ password }) });
  keep((await response.json()).session);
}

/** This browser forgets the token even if the bridge can't be told. */
export const signOut = () => request("session", { method: "DELETE" }).finally(() => keep(undefined));

/** @type {Promise<void> | undefined} */
let change;

/**
 * @param {string} password
 * @param {boolean} isSignedIn If so, the bridge carries the session over.
 */
export function changePassword(password, isSignedIn) {
  change = request("configuration/password", { method: "PUT", body: JSON.stringify({ password }) })
    .then(() => (isSignedIn ? undefined : signIn(password)))
    .finally(() => (change = undefined));
  return change;
}

/** Between a first password and the sign-in that follows, the bridge refuses this page. True once that has passed. */
export async function waitedForPasswordChange() {
  if (!change) return false;
  await change.catch(() => undefined);
  return true;
}
