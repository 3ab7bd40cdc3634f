// Collects the answers for which the bridge has given a ticket. One loop asks after all of them.

import { sleep } from "./dom.js";
import { ApiError, request } from "./request.js";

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
export const answerTo = (id) =>
  new Promise((resolve, reject) => {
    tickets.set(id, { resolve, reject });
    if (!isCollecting) collectAll();
  });
