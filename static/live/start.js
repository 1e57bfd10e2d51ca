// Keep each recorder's state current, without disturbing the choice.

import { request } from "../site/server.js";

const EVERY_MS = 2000;

async function refresh() {
  const fresh = new DOMParser().parseFromString((await request(location.pathname)) ?? "", "text/html");
  for (const state of fresh.querySelectorAll("[data-recorder]")) {
    const shown = document.querySelector(`[data-recorder="${state.dataset.recorder}"]`);
    if (shown && !shown.isEqualNode(state)) shown.replaceWith(state);
  }
  setTimeout(refresh, EVERY_MS);
}

setTimeout(refresh, EVERY_MS);
