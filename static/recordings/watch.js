// Follow a job, and load the page again once it has ended.

import { STOP, poll } from "../site/poll.js";
import { request } from "../site/server.js";

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 1500;
const PAUSE_GROWTH = 1.2;

const watched = document.querySelector("[data-watch]");
const bar = watched.querySelector("progress");

function show({ state, progress }) {
  const running = state === "running";
  if (running && progress > 0) bar.value = progress;
  else bar.removeAttribute("value");
  const text = running ? gettext("Analysing…") : gettext("Waiting for its turn…");
  const stage = document.getElementById("stage");
  if (stage.textContent !== text) stage.textContent = text;
}

function finish() {
  const typed = [...document.querySelectorAll("textarea")].some((field) => field.value !== field.defaultValue);
  if (!typed || !bar) return location.reload();
  bar.hidden = true;
  document.getElementById("stage").textContent = gettext("It has ended. Copy what you have typed, then reload the page.");
}

async function check() {
  const job = await request(watched.dataset.watch);
  if (job && !job.pending) return STOP;
  if (job && bar) show(job);
}

let pauses = 0;
poll(check, () => Math.min(FIRST_PAUSE_MS * PAUSE_GROWTH ** pauses++, LONGEST_PAUSE_MS)).then(finish);
