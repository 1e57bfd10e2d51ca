// The simulator. One run is asked for at a time, and then the latest settings: however fast a
// slider moves, the worker's queue holds one message of this page.

import { STOP, poll } from "../site/poll.js";
import { request } from "../site/server.js";
import { showCharts } from "./charts.js";
import { connectControls, settings } from "./controls.js";

const SHORTEST_PAUSE_MS = 40;
const LONGEST_PAUSE_MS = 1000;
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
  let waitedMs, outcome;
  async function ask() {
    waitedMs = performance.now() - started;
    outcome = waitedMs < GIVE_UP_AFTER_MS ? await request(form.action, { method: "POST", body }) : null;
    if (!outcome?.waiting) return STOP;
    slow.hidden = waitedMs < SLOW_AFTER_MS;
  }
  await poll(ask, () => Math.min(SHORTEST_PAUSE_MS + waitedMs / 10, LONGEST_PAUSE_MS));
  return outcome;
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
