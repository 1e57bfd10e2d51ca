// The list of atypical cycles, a page at a time.

import { latestOnly, swap } from "../../site/server.js";

const list = document.getElementById("atypical");
const reason = document.getElementById("reason");
const fetchPage = latestOnly();
let address;
let chosen = null;

async function load(query) {
  const html = await fetchPage(`${address}?${new URLSearchParams({ reason: reason?.value ?? "", ...query })}`);
  if (html !== null) swap(list, html);
  mark();
}

const chosenButton = () => list.querySelector(`[data-cycle="${chosen}"]`);

function mark() {
  list.querySelector('[aria-pressed="true"]')?.setAttribute("aria-pressed", "false");
  const button = chosenButton();
  if (!button) return;
  button.setAttribute("aria-pressed", "true");
  // Not scrollIntoView, which would also move the page away from the chart that was clicked.
  const box = button.closest("ul");
  const top = button.offsetTop;
  box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + button.offsetHeight - box.clientHeight));
}

export function markInList(cycle) {
  chosen = cycle.index;
  if (!cycle.atypical || chosenButton()) return mark();
  if (reason.value !== cycle.reason) reason.value = "";
  return load({ cycle: cycle.index });
}

export function connectList(resultUrl, { choose }) {
  address = `${resultUrl}atypical/`;
  reason?.addEventListener("change", () => load({}));
  list.addEventListener("submit", (event) => {
    event.preventDefault();
    load({ page: event.submitter.value });
  });
  list.addEventListener("click", ({ target }) => {
    const row = target.closest("[data-cycle]")?.dataset;
    if (row) choose({ index: Number(row.cycle), time_s: Number(row.time) });
  });
  list.addEventListener("keydown", (event) => {
    const row = event.target.closest("li");
    const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.firstElementChild.focus();
    next.firstElementChild.click();
  });
  return load({});
}
