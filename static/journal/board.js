// Keep the board and its counts up to date.

import { poll } from "../site/poll.js";
import { request, swap } from "../site/server.js";

const BOARD_PAUSE_MS = 3000;
// A month of visits costs more to count, and changes little.
const HISTORY_PAUSE_MS = 60000;

function keepFresh(part, url, pauseMs) {
  let shown = null;
  let polling;
  async function refresh() {
    const html = document.hidden ? null : await request(url);
    // Replacing an element while it is pressed would lose the click.
    if (html && html !== shown && !part.matches(":active")) {
      const wasOpen = part.querySelector("details[open]");
      swap(part, (shown = html));
      if (wasOpen) part.querySelector("details")?.setAttribute("open", "");
    }
  }
  function restart() {
    polling?.abort();
    polling = new AbortController();
    poll(refresh, pauseMs, { signal: polling.signal });
  }
  document.addEventListener("visibilitychange", restart);
  restart();
}

const counts = document.getElementById("history");
keepFresh(document.getElementById("board"), location.href, BOARD_PAUSE_MS);
keepFresh(counts, counts.dataset.url, HISTORY_PAUSE_MS);
