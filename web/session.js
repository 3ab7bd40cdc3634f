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

/**
 * @param {string} password
 * @param {boolean} isSignedIn If so, the bridge carries the session over.
 */
export async function changePassword(password, isSignedIn) {
  await request("configuration/password", { method: "PUT", body: JSON.stringify({ password }) });
  if (!isSignedIn) await signIn(password);
}
