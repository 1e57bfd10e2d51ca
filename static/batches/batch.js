// Follow the workers' progress through a batch, and keep the ticks while the list is redrawn.

import { STOP, poll } from "../site/poll.js";
import { request, swap } from "../site/server.js";

const PAUSE_MS = 1000;

const list = document.getElementById("batch");
const boxes = () => list.querySelectorAll("input[name=item]");
let shown = null;

list.addEventListener("click", ({ target }) => {
  if (target.dataset.key === "all") for (const box of boxes()) box.checked = true;
});

function redraw(html) {
  const ticks = new Map([...boxes()].map((box) => [box.value, box.checked]));
  swap(list, (shown = html));
  for (const box of boxes()) box.checked = ticks.get(box.value) ?? box.checked;
  const summary = list.querySelector("#summary:not([data-pending])");
  if (summary) document.getElementById("announcement").textContent = summary.textContent;
}

async function follow() {
  if (!list.querySelector("[data-pending]")) return STOP;
  const html = await request(location.pathname);
  if (html && html !== shown) redraw(html);
}

poll(follow, PAUSE_MS);
