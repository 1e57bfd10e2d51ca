// Keep each recorder's state current, without disturbing the choice.

import { poll } from "../site/poll.js";
import { request } from "../site/server.js";

const PAUSE_MS = 2000;

async function refresh() {
  const fresh = new DOMParser().parseFromString((await request(location.pathname)) ?? "", "text/html");
  for (const state of fresh.querySelectorAll("[data-recorder]")) {
    const shown = document.querySelector(`[data-recorder="${state.dataset.recorder}"]`);
    if (shown && !shown.isEqualNode(state)) shown.replaceWith(state);
  }
}

poll(refresh, PAUSE_MS, { delayMs: PAUSE_MS });
