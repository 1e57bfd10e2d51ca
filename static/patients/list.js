// Search as the user types, and keep the list fresh while recordings are being analysed.

import { STOP, poll } from "../site/poll.js";
import { latestOnly, swap } from "../site/server.js";

const TYPING_PAUSE_MS = 200;
const REFRESH_MS = 1500;

const form = document.getElementById("search");
const list = document.getElementById("patients");
const fetchList = latestOnly();
const isPending = () => list.querySelector("[data-pending]") !== null;
const shownPage = () => list.querySelector("table").dataset.page;
let polling;

function showLater(page, delayMs) {
  polling?.abort();
  polling = new AbortController();
  const { signal } = polling;
  async function show() {
    const body = new FormData(form);
    body.set("page", page);
    const html = await fetchList(form.action, { method: "POST", body });
    // A newer search has replaced this one.
    if (signal.aborted) return STOP;
    if (html !== null) swap(list, html);
    if (!isPending()) return STOP;
    page = shownPage();
  }
  poll(show, REFRESH_MS, { delayMs, signal });
}

form.addEventListener("input", () => showLater(1, TYPING_PAUSE_MS));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  showLater(event.submitter?.value || 1, 0);
});
if (isPending()) showLater(shownPage(), REFRESH_MS);
