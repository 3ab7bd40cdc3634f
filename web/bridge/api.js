// What the views ask of the bridge. None of it holds a connection for long, since a browser has only six
// for all of its windows.

import { h, sleep } from "../ui/dom.js";
import { plain } from "../ui/words.js";
import { ApiError, request } from "./request.js";

// Collects the answers for which the bridge has given a ticket. One loop asks after all of them.

/** @type {Map<string, {resolve: (answer: unknown) => void, reject: (error: unknown) => void}>} */
const tickets = new Map();
let isCollecting = false;

/** @param {string} id */
async function collect(id) {
  try {
    const answer = await (await request(`tickets/${id}`)).json();
    if (answer.ticket) return;
    tickets.get(id)?.resolve(answer);
  } catch (error) {
    if (!(error instanceof ApiError) || !error.details.code || error.details.code === "unauthorized") throw error;
    tickets.get(id)?.reject(error);
  }
  tickets.delete(id);
}

async function collectAll() {
  isCollecting = true;
  while (tickets.size > 0) {
    await sleep(200);
    try {
      const { waiting } = await (await request("tickets", { signal: AbortSignal.timeout(10_000) })).json();
      for (const id of [...tickets.keys()]) if (!waiting.includes(id)) await collect(id);
    } catch {
      // The page's own alert says why. The answers are kept meanwhile.
      await sleep(1000);
    }
  }
  isCollecting = false;
}

/**
 * @param {string} id
 * @returns {Promise<any>}
 */
const answerTo = (id) =>
  new Promise((resolve, reject) => {
    tickets.set(id, { resolve, reject });
    if (!isCollecting) collectAll();
  });

/** @param {unknown} error */
export const messageOf = (error) => plain(error instanceof Error ? error.message : String(error));

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @param {() => void} [taken] Called once the bridge has the request, or has failed to get it.
 * @returns {Promise<any>}
 */
export async function call(path, options = {}, taken) {
  const headers = { ...options.headers, Prefer: "respond-async" };
  const response = await request(path, { ...options, headers }).finally(taken);
  const answer = await response.json();
  return response.status === 202 && answer.ticket ? answerTo(answer.ticket) : answer;
}

/**
 * @param {string} path
 * @param {object | string} [body] A text goes as it is.
 * @param {() => void} [taken]
 * @param {Record<string, string>} [headers]
 */
export const post = (path, body = {}, taken, headers = {}) =>
  call(path, { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body), headers }, taken);

/**
 * Saves a part of the configuration.
 * @param {string} part
 * @param {object} keys
 * @param {Record<string, string>} [headers]
 */
export const put = (part, keys, headers = {}) =>
  call(`configuration/${part}`, { method: "PUT", body: JSON.stringify(keys), headers });

/**
 * @param {unknown} error
 * @returns {Result}
 */
const failed = (error) => ({
  status: "error",
  code: error instanceof ApiError && error.details.code ? error.details.code : "unreachable",
  error: messageOf(error),
});

/**
 * @param {string} id
 * @param {object | string} scene
 * @param {() => void} [taken]
 * @param {Record<string, string>} [headers]
 * @returns {Promise<Result>}
 */
export const command = (id, scene, taken, headers) => post(`displays/${id}/set`, scene, taken, headers).catch(failed);

/**
 * Splits a selection into parts that each fit in a request, even with the longest ids.
 * @param {string[]} ids
 * @param {object} scene
 */
function partsOf(ids, scene) {
  const size = Math.max(1, Math.floor((15_000 - new Blob([JSON.stringify(scene)]).size) / 68));
  return Array.from({ length: Math.ceil(ids.length / size) }, (_, at) => ids.slice(at * size, (at + 1) * size));
}

/**
 * Gives each display as much of a scene as it can take. It ends once the bridge has the command, and how that goes on
 * is in each display's `outcomes`.
 * @param {string[]} ids
 * @param {Record<string, Value>} scene
 * @param {string} title
 */
export async function commandEach(ids, scene, title, is_restore = false) {
  /** @type {Batch} */
  const batch = { id: randomId(), title: [...title].slice(0, 80).join(""), size: ids.length, is_restore };
  const headers = { Prefer: "respond-async" };
  const send = (/** @type {string[]} */ displays) =>
    request("set", { method: "POST", headers, body: JSON.stringify({ displays, scene, skip: true, batch }) });
  await Promise.all(partsOf(ids, scene).map(send));
}

/**
 * @param {string[]} ids
 * @param {Record<string, Value>} scene
 * @returns {Promise<Record<string, Preview>>}
 */
export async function previewEach(ids, scene) {
  const parts = partsOf(ids, scene).map((displays) => post("preview", { displays, scene }));
  return Object.assign({}, ...(await Promise.all(parts)));
}

export const randomId = () => String(crypto.getRandomValues(new Uint32Array(1)));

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
 * A plain link couldn't send the session.
 * @param {string} path
 * @param {string} name
 */
export const download = async (path, name) => save(name, await (await request(path)).blob());
