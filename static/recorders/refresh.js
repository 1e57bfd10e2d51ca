// Keep the part of the page marked `data-refresh` up to date.

import { poll } from "../site/poll.js";
import { request, swap } from "../site/server.js";

const PAUSE_MS = 2000;

const part = document.querySelector("[data-refresh]");
let shown = null;

async function refresh() {
  const html = document.hidden ? null : await request(part.dataset.refresh);
  // Left alone when nothing changed, so that a selection or a screen reader keeps its place.
  if (html && html !== shown) swap(part, (shown = html));
}

poll(refresh, PAUSE_MS);
