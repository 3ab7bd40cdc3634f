// Each address is relative, so that the console works under any path prefix.

import { h } from "./dom.js";

const PASSWORD = "dell2mqtt-password";
const PASSWORD_PATH = "configuration/password";

/** @type {Promise<unknown>} Ends when no change of the password is under way. */
let passwordChange = Promise.resolve();

export class ApiError extends Error {
  /**
   * @param {number} status 0 if nothing answered.
   * @param {string} message
   * @param {{key?: string, wants?: string}} [details] The rest of the answer.
   */
  constructor(status, message, details = {}) {
    super(message);
    this.status = status;
    this.details = details;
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
 * @returns {Promise<Response>}
 */
async function request(path, options) {
  const password = sessionStorage.getItem(PASSWORD);
  const headers = new Headers(options.headers);
  if (password) headers.set("Authorization", `Bearer ${password}`);
  const response = await fetch(`api/${path}`, { ...options, headers }).catch(() => {
    throw new ApiError(0, "the bridge doesn't answer");
  });
  if (response.ok) return response;
  if (response.status === 401) {
    if (path !== PASSWORD_PATH) await passwordChange;
    // It was sent with the password that this page has just replaced.
    if (sessionStorage.getItem(PASSWORD) !== password && sessionStorage.getItem(PASSWORD))
      return request(path, options);
    sessionStorage.removeItem(PASSWORD);
  }
  // A proxy's own errors aren't JSON.
  const body = await response.json().catch(() => ({}));
  throw new ApiError(response.status, body.error ?? `the bridge doesn't answer (HTTP ${response.status})`, body);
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
 * Saves a part of the configuration.
 * @param {string} part
 * @param {object} keys
 * @param {Record<string, string>} [headers]
 */
export const put = (part, keys, headers = {}) =>
  call(`configuration/${part}`, { method: "PUT", body: JSON.stringify(keys), headers });

/** @param {string} password */
export async function changePassword(password) {
  const change = put("password", { password }).then(() => setPassword(password));
  passwordChange = change.catch(() => {});
  await change;
}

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
