// The simulator. One run is asked for at a time, and then the latest settings: however fast a
// slider moves, the worker's queue holds one message of this page.

import { request } from "../site/server.js";
import { showCharts } from "./charts.js";
import { connectControls, settings } from "./controls.js";

const SOONEST_MS = 40;
const SLOW_AFTER_MS = 3000;
const GIVE_UP_AFTER_MS = 120_000;

const [form, root, answer, slow, stalled, download] = ["controls", "result", "answer", "slow", "stalled", "download"].map(
  (id) => document.getElementById(id),
);
let isRunning = false;

/** Return the outcome, or null if the server or the worker does not answer. */
async function outcomeOf(query) {
  const body = new URLSearchParams(query);
  body.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
  const started = performance.now();
  for (let waited = 0; waited < GIVE_UP_AFTER_MS; waited = performance.now() - started) {
    const outcome = await request(form.action, { method: "POST", body });
    if (!outcome?.waiting) return outcome;
    slow.hidden = waited < SLOW_AFTER_MS;
    await new Promise((resolve) => setTimeout(resolve, Math.min(SOONEST_MS + waited / 10, 1000)));
  }
  return null;
}

function show(outcome, query) {
  answer.innerHTML = outcome.answer;
  download.search = query;
  document.querySelector("#take code").textContent = outcome.command;
  document.querySelector("#take .copy button").textContent = gettext("Copy");
  showCharts(outcome);
}

async function catchUp() {
  if (isRunning) return;
  isRunning = stalled.hidden = true;
  root.ariaBusy = "true";
  try {
    let query, outcome;
    do {
      query = settings();
      outcome = await outcomeOf(query);
      if (outcome) show(outcome, query);
    } while (outcome && query !== settings() && form.checkValidity());
    stalled.hidden = outcome !== null;
    // Without an outcome the charts stay dim: they are not of these settings.
    root.ariaBusy = String(outcome === null);
  } finally {
    isRunning = false;
    slow.hidden = true;
  }
}

connectControls(catchUp);
