// Follow a run until it ends.

import { STOP, poll } from "../site/poll.js";
import { request, swap } from "../site/server.js";

const PAUSE_MS = 1500;

const part = document.getElementById("progress");

poll(async () => {
  const html = await request(part.dataset.url);
  if (html) swap(part, html);
  const summary = part.querySelector("#summary:not([data-pending])");
  if (!summary) return;
  document.getElementById("announcement").textContent = summary.textContent;
  return STOP;
}, PAUSE_MS);
