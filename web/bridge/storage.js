// What all tabs of this console share. A browser may refuse that in a frame, and it then lasts until a reload.

/** @type {Map<string, string | undefined>} */
const fallback = new Map();

/** @param {string} name One site may have several bridges, each under its own path. */
export const storageKey = (name) => `dell2mqtt ${name} ${new URL(".", location.href).pathname}`;

/** @param {string} name */
export function recall(name) {
  if (fallback.has(name)) return fallback.get(name);
  try {
    return localStorage.getItem(storageKey(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} name
 * @param {string | undefined} text
 */
export function remember(name, text) {
  try {
    if (text === undefined) localStorage.removeItem(storageKey(name));
    else localStorage.setItem(storageKey(name), text);
  } catch {
    fallback.set(name, text);
  }
}
