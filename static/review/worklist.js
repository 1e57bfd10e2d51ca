// Keep the worklist fresh and its filters in the address, and walk its rows with the arrow keys.

import { poll } from "../site/poll.js";
import { latestOnly, swap } from "../site/server.js";

const PAUSE_MS = 3000;
const STEPS = { ArrowDown: 1, ArrowUp: -1 };

const form = document.getElementById("filters");
const list = document.getElementById("worklist");
const waiting = document.getElementById("waiting");
const fetchList = latestOnly();
let shown = null;
let isPressed = false;

async function refresh() {
  const html = document.hidden ? null : await fetchList(location.href);
  // Replacing an element while it is pressed would lose the click.
  if (html && html !== shown && !isPressed) swap(list, (shown = html));
  summarise();
}

function summarise() {
  const summary = list.querySelector("[data-summary]")?.dataset.summary ?? "";
  if (waiting.textContent !== summary) waiting.textContent = summary;
}

form.addEventListener("change", () => {
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
  history.replaceState(null, "", query.size ? `?${query}` : location.pathname);
  refresh();
});

list.addEventListener("keydown", (event) => {
  const rows = [...list.querySelectorAll("tbody a")];
  const row = rows[rows.indexOf(document.activeElement) + STEPS[event.key]];
  if (!row) return;
  event.preventDefault();
  row.focus();
});

list.addEventListener("pointerdown", () => (isPressed = true));
for (const end of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(end, () => (isPressed = false));
document.addEventListener("visibilitychange", refresh);
summarise();
poll(refresh, PAUSE_MS, { delayMs: PAUSE_MS });
