// Ctrl+Enter goes to the conclusion, and from there signs it. Leaving an edited text asks first.

const form = document.getElementById("sign");
let isSent = false;

if (form) {
  const { text, next } = form.elements;

  document.addEventListener("keydown", (event) => {
    // A key held down must not sign the next recording unread.
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.repeat || !next) return;
    if (event.target.closest("a")) return;
    event.preventDefault();
    if (document.activeElement === text) form.requestSubmit(next);
    else text.focus();
  });

  form.addEventListener("submit", () => (isSent = true));
  addEventListener("beforeunload", (event) => {
    if (!isSent && text.value !== text.defaultValue) event.preventDefault();
  });
}
