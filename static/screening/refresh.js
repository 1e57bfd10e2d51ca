// Keep the station current without taking the focus: the suggestion, and the clinician's answers.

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
  setTimeout(follow, ANSWERS_MS, part);
}

async function suggest(options) {
  const ticket = ++latest;
  const html = await request(suggestion.dataset.source, options);
  // Never between a press and its release, when the click would be lost.
  if (ticket === latest && !suggestion.querySelector("button:active")) show(suggestion, html);
  return html;
}

async function awaitAnalysis() {
  if (!suggestion.querySelector("[data-pending]")) return;
  await suggest();
  setTimeout(awaitAnalysis, ANALYSIS_MS);
}

async function keepChecks({ target }) {
  if (target.name === "reason") return;
  const html = await suggest({ method: "POST", body: new FormData(checks), keepalive: true });
  const kept = new DOMParser().parseFromString(html ?? "", "text/html").querySelector("[data-kept]");
  // Another tab has entered checks too. The whole page shows them, and says so.
  if (kept?.hasAttribute("data-stale")) checks.requestSubmit();
  else if (kept) checks.opened_with.value = kept.dataset.kept;
}

for (const part of document.querySelectorAll("[data-refresh]")) setTimeout(follow, ANSWERS_MS, part);
if (suggestion) {
  checks.addEventListener("change", keepChecks);
  awaitAnalysis();
}
