// The one loop by which a page asks the server again and again.

/** A step returns this to end its loop. */
export const STOP = Symbol("stop");

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Run `step` until it returns STOP or `signal` is aborted. The pause begins when a step has ended,
 * so a slow server gets no pile of requests. `pauseMs` is a number, or a function that gives the
 * next pause. The first step runs at once, or after `delayMs`.
 */
export async function poll(step, pauseMs, { delayMs, signal } = {}) {
  if (delayMs !== undefined) await sleep(delayMs);
  while (!signal?.aborted && (await step()) !== STOP) {
    await sleep(typeof pauseMs === "function" ? pauseMs() : pauseMs);
  }
}
