// The page's half of the idle sign-out. The server decides; this tells it when a person is at
// work, warns before the end, and takes the page out of sight afterwards.

import { hasUnsavedWork, isUploading } from "./unsaved.js";

const REPORT_EVERY_MS = 30_000;
// Asking does not extend the sign-in. It finds a sign-in that was ended elsewhere, or kept up by another tab.
const ASK_EVERY_MS = 60_000;
const WARNING_MS = 60_000;
// Time to finish a report, when the sign-in cannot be prolonged.
const FINAL_WARNING_MS = 10 * 60_000;
const PATIENCE_MS = 5000;

const { dataset } = document.getElementById("idle");
const warning = document.getElementById("idle-warning");
const lock = document.getElementById("idle-lock");
const covered = document.querySelectorAll("main, .masthead nav, .masthead .session");
const tabs = new BroadcastChannel("phasecardio sign-in");

// By the wall clock, because timers stand still while a computer sleeps.
let endsAt = Date.now() + dataset.leftS * 1000;
let askedAt = Date.now();
let reportedAt = Date.now();
let isFinal = false;
let hasWorked = false;
let isLeaving = false;

const isLocked = () => !lock.hidden;
const isNearEnd = () => endsAt - Date.now() < (isFinal ? FINAL_WARNING_MS : WARNING_MS);

async function ask(options) {
  askedAt = Date.now();
  try {
    const response = await fetch(dataset.state, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
    follow(await response.json());
  } catch {
    // With no answer, the last known end stands.
  }
}

function report() {
  [reportedAt, hasWorked] = [Date.now(), false];
  const token = document.querySelector(".session [name=csrfmiddlewaretoken]").value;
  return ask({ method: "POST", headers: { "X-CSRFToken": token } });
}

function follow(state) {
  if (state.user === null) return end();
  if (String(state.user) !== dataset.user || state.is_wall_board !== "wallBoard" in dataset) return leave("/");
  [endsAt, isFinal] = [Date.now() + state.left_s * 1000, state.is_final];
  // Signing in again changes the token, and the page's forms would be refused.
  for (const field of document.getElementsByName("csrfmiddlewaretoken")) field.value = state.csrf_token;
  if (isLocked()) setLocked(false);
  warn();
}

function warn() {
  const words = isFinal
    ? gettext("Your sign-in ends soon and cannot be prolonged. Save your work, then sign in again.")
    : gettext("You will be signed out within a minute, because nothing has been done here.");
  const [text, button] = warning.children;
  warning.hidden = isLocked() || !isNearEnd();
  button.hidden = isFinal;
  // Written after it is shown, so that a screen reader says it.
  if (text.textContent !== (warning.hidden ? "" : words)) text.textContent = warning.hidden ? "" : words;
}

function end() {
  if (isLocked()) return;
  if (hasUnsavedWork()) return setLocked(true);
  leave(`${dataset.signIn}?${new URLSearchParams({ ended: "", next: location.pathname + location.search })}`);
}

function setLocked(locked) {
  for (const part of covered) part.hidden = locked;
  lock.hidden = !locked;
  warn();
  if (locked) lock.querySelector("h1").focus();
}

function leave(url) {
  if (isLeaving) return;
  isLeaving = true;
  // Hidden first, in case the next page finds no network.
  document.body.hidden = true;
  // Suppress the prompt about unsaved changes, which would block the sign-out.
  addEventListener("beforeunload", (event) => event.stopImmediatePropagation(), { capture: true });
  location.replace(url);
}

let isTicking = false;
async function tick() {
  if (isTicking || isLocked() || isLeaving) return;
  isTicking = true;
  const now = Date.now();
  const isWarningDue = isNearEnd() && warning.hidden;
  if ((hasWorked || isUploading()) && now - reportedAt >= REPORT_EVERY_MS) await report();
  else if (isWarningDue || now >= endsAt || now - askedAt >= ASK_EVERY_MS) await ask();
  isTicking = false;
  if (Date.now() >= endsAt) end();
  else warn();
}

function onWork({ isTrusted }) {
  if (!isTrusted || isLocked()) return;
  hasWorked = true;
  if (!warning.hidden && !isFinal && Date.now() - reportedAt > 1000) report();
}

// Pointer moves do not count as work: a shaking desk makes them too.
for (const kind of ["keydown", "input", "pointerdown", "click", "wheel"]) {
  addEventListener(kind, onWork, { capture: true, passive: true });
}
// While the page is locked, its shortcuts must not sign or send what cannot be seen.
addEventListener("keydown", (event) => isLocked() && event.stopImmediatePropagation(), { capture: true });
document.addEventListener("visibilitychange", () => document.hidden || ask());
tabs.onmessage = () => isLocked() && ask();
tabs.postMessage("signed in");
setInterval(tick, 1000);
