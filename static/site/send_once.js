// A double click must not send such a form twice: the second answer would hide the secret in the first.

const PAUSE_MS = 5000;
let sentAt = -Infinity;

// On the window, so that a question that cancels the form is asked first.
addEventListener("submit", (event) => {
  if (event.defaultPrevented || !event.target.querySelector("[data-send-once]")) return;
  if (event.timeStamp - sentAt < PAUSE_MS) event.preventDefault();
  else sentAt = event.timeStamp;
});
