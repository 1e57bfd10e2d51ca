// Keep the station current without taking the focus: the suggestion, and the clinician's answers.

import { STOP, poll } from "../site/poll.js";
import { request, swap } from "../site/server.js";

const ANSWERS_MS = 3000;
const ANALYSIS_MS = 300;

const suggestion = document.getElementById("suggestion");
const checks = document.getElementById("checks");
const shown = new Map();
let latest = 0;

function show(part, html) {
  if (html && html !== shown.get(part)) swap(part, html);
  if (html) shown.set(part, html);
}

async function follow(part) {
  if (!document.hidden) show(part, await request(part.dataset.refresh));
}

async function suggest(options) {
  const ticket = ++latest;
  const html = await request(suggestion.dataset.source, options);
  // Replacing an element while it is pressed would lose the click.
  if (ticket === latest && !suggestion.querySelector("button:active")) show(suggestion, html);
  return html;
}

async function awaitAnalysis() {
  if (!suggestion.querySelector("[data-pending]")) return STOP;
  await suggest();
}

async function keepChecks({ target }) {
  if (target.name === "reason") return;
  const html = await suggest({ method: "POST", body: new FormData(checks), keepalive: true });
  const kept = new DOMParser().parseFromString(html ?? "", "text/html").querySelector("[data-kept]");
  // Another tab has entered checks too. The whole page shows them, and says so.
  if (kept?.hasAttribute("data-stale")) checks.requestSubmit();
  else if (kept) checks.opened_with.value = kept.dataset.kept;
}

for (const part of document.querySelectorAll("[data-refresh]")) {
  poll(() => follow(part), ANSWERS_MS, { delayMs: ANSWERS_MS });
}
if (suggestion) {
  checks.addEventListener("change", keepChecks);
  poll(awaitAnalysis, ANALYSIS_MS);
}
