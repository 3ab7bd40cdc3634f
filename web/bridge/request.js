// One request to the bridge. Each address is relative, so that the console works under any path prefix.

import { recall } from "./storage.js";

export class ApiError extends Error {
  /**
   * @param {number} status 0 if nothing answered.
   * @param {string} message
   * @param {{code?: string, key?: string, wants?: string}} [details] The rest of the answer. Only the bridge gives a `code`.
   */
  constructor(status, message, details = {}) {
    super(message);
    this.status = status;
    this.details = details;
  }
}

/**
 * As by an ingress session that has run out. That is no reason to ask for the console's password.
 * @param {number} status
 */
const proxyFault = (status) =>
  status === 401 || status === 403
    ? `a proxy before the bridge doesn't let this browser in (HTTP ${status})`
    : `the bridge doesn't answer (a proxy before it gives HTTP ${status})`;

/** How far the bridge's clock is ahead of ours. By it the bridge tells a request that an outage has held up. */
let bridgeIsAhead = NaN;

/** @returns {Record<string, string>} The header that dates a request, once the bridge has answered one. */
export const dated = () =>
  Number.isNaN(bridgeIsAhead) ? {} : { "Dell2mqtt-Clock": String(Date.now() + bridgeIsAhead) };

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
export async function request(path, options = {}) {
  const headers = new Headers({ ...dated(), ...options.headers });
  headers.set("Dell2mqtt-Session", recall("session") ?? "none");
  // A bookmark's address may hold a proxy's login, which fetch refuses.
  const url = new URL(`api/${path}`, location.origin + location.pathname);
  // Its cache would have a browser hold a request back until another window's for the same address had its answer.
  const response = await fetch(url, { ...options, headers, cache: "no-store", redirect: "manual" }).catch(() => {
    throw new ApiError(0, "the bridge doesn't answer");
  });
  bridgeIsAhead = Number(response.headers.get("Dell2mqtt-Clock") ?? Date.now() + bridgeIsAhead) - Date.now();
  // The bridge sends neither.
  if (response.type === "opaqueredirect" || (response.ok && response.headers.get("Content-Type")?.includes("html")))
    throw new ApiError(0, "a proxy before the bridge wants a login, which reloading this page leads to");
  if (response.ok) return response;
  const body = await response.json().catch(() => undefined);
  if (body?.status !== "error" || !body.code) throw new ApiError(response.status, proxyFault(response.status));
  if (body.code === "unauthorized" && path !== "session") dispatchEvent(new Event("unauthorized"));
  throw new ApiError(response.status, body.error, body);
}
