// A phone keeps a page open for days, and yesterday's answer must not pass for today's.

const STALE_MS = 10 * 60_000;
const loadedAt = Date.now();

function check() {
  if (document.hidden || Date.now() - loadedAt < STALE_MS) return;
  // Hidden first, in case the reload finds no network.
  document.getElementById("indicator").hidden = true;
  location.reload();
}

document.addEventListener("visibilitychange", check);
setInterval(check, STALE_MS / 10);
