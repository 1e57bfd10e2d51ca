// Search as the user types, and keep the list fresh while recordings are being analysed.

import { latestOnly, swap } from "../site/server.js";

const TYPING_PAUSE_MS = 200;
const REFRESH_MS = 1500;

const form = document.getElementById("search");
const list = document.getElementById("patients");
const fetchList = latestOnly();
let timer;

function showLater(page, delayMs) {
  clearTimeout(timer);
  timer = setTimeout(show, delayMs, page);
}

async function show(page) {
  const body = new FormData(form);
  body.set("page", page);
  const mine = timer;
  const html = await fetchList(form.action, { method: "POST", body });
  // Something newer is already waiting to be shown.
  if (mine !== timer) return;
  if (html !== null) swap(list, html);
  refreshWhilePending();
}

function refreshWhilePending() {
  if (list.querySelector("[data-pending]")) showLater(list.querySelector("table").dataset.page, REFRESH_MS);
}

form.addEventListener("input", () => showLater(1, TYPING_PAUSE_MS));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  showLater(event.submitter?.value || 1, 0);
});
refreshWhilePending();
