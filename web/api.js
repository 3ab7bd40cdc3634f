// Each address is relative, so that the console works under any path prefix.

import { h } from "./dom.js";

const PASSWORD = "dell2mqtt-password";

export class ApiError extends Error {
  /**
   * @param {number} status 0 if nothing answered.
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {string} password It is kept until the tab is closed. */
export function setPassword(password) {
  // A header holds bytes, and the bridge compares them as UTF-8.
  sessionStorage.setItem(PASSWORD, String.fromCharCode(...new TextEncoder().encode(password)));
}

/**
 * @param {string} path
 * @param {RequestInit} options
 */
async function request(path, options) {
  const password = sessionStorage.getItem(PASSWORD);
  const headers = new Headers(password ? { Authorization: `Bearer ${password}` } : {});
  const response = await fetch(`api/${path}`, { ...options, headers }).catch(() => {
    throw new ApiError(0, "the bridge doesn't answer");
  });
  if (response.ok) return response;
  if (response.status === 401) sessionStorage.removeItem(PASSWORD);
  // A proxy's own errors aren't JSON.
  const body = await response.json().catch(() => ({}));
  throw new ApiError(response.status, body.error ?? `the bridge doesn't answer (HTTP ${response.status})`);
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<any>}
 */
export const call = async (path, options = {}) => (await request(path, options)).json();

/**
 * @param {string} path
 * @param {object | string} [body] A text goes as it is.
 */
export const post = (path, body = {}) =>
  call(path, { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body) });

/**
 * @param {string} id
 * @param {object | string} scene
 * @returns {Promise<Result>}
 */
export const command = (id, scene) =>
  post(`displays/${id}/set`, scene).catch((error) => ({ status: "error", error: messageOf(error) }));

/**
 * @param {string} name
 * @param {Blob} content
 */
export function save(name, content) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * A plain link couldn't send the password.
 * @param {string} path
 * @param {string} name
 */
export const download = async (path, name) => save(name, await (await request(path, {})).blob());
