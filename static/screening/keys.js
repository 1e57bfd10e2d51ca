// The station's keys. A scanner types a badge and Enter wherever the focus is, so Enter alone
// decides nothing, and whatever is scanned finds its way to the badge field.

// Some scanners end with two Enters; the second must not confirm the person.
const SETTLE_MS = 300;
// Only a scanner types this many keys this fast.
const SCAN_GAP_MS = 35;
const SCAN_KEYS = 3;

const badge = document.getElementById("badge");
const shownAt = performance.now();
let burst = { text: "", before: "", at: -Infinity };

const press = (selector) => document.querySelector(selector)?.click();
const isTextField = (element) => element.matches("input:not([type]), input[type=text]");

function onCharacter({ key, target, timeStamp }) {
  if (timeStamp - burst.at > SCAN_GAP_MS) burst = { text: "", before: target.value };
  burst = { ...burst, text: burst.text + key, at: timeStamp };
  if (key !== " " && !isTextField(target)) badge.focus();
}

/** Take a badge that was scanned into another field out of it again, and look it up. */
function rescueScan(event) {
  const isScan = burst.text.length >= SCAN_KEYS && event.timeStamp - burst.at <= SCAN_GAP_MS;
  if (!isScan || event.target === badge || !isTextField(event.target)) return;
  event.preventDefault();
  event.target.value = burst.before;
  badge.value = burst.text;
  badge.focus();
  badge.form.requestSubmit();
}

function onEnter(event) {
  if (event.repeat) return event.preventDefault();
  if (event.ctrlKey || event.metaKey) {
    event.preventDefault();
    // A half-typed badge means that the screener has moved on to the next person.
    if (!badge.value) press("[data-suggested]");
  } else if (event.target === badge && !badge.value.trim()) {
    event.preventDefault();
    if (performance.now() - shownAt > SETTLE_MS) press("[data-enter]");
  } else rescueScan(event);
}

function walkMatches(event, step) {
  const stops = [badge, ...document.querySelectorAll("#matches a")];
  if (!stops.includes(event.target)) return;
  event.preventDefault();
  stops[stops.indexOf(event.target) + step]?.focus();
}

addEventListener("keydown", (event) => {
  if (event.key === "Enter") onEnter(event);
  else if (event.key === "Tab") rescueScan(event);
  else if (event.key === "ArrowDown") walkMatches(event, 1);
  else if (event.key === "ArrowUp") walkMatches(event, -1);
  else if (event.key === "Escape") badge.focus();
  else if (event.key?.length === 1 && !event.ctrlKey && !event.metaKey && !event.altKey) onCharacter(event);
});
badge.focus();
