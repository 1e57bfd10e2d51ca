// The button of a `.copy` box copies its text.

for (const box of document.querySelectorAll(".copy")) {
  const text = box.querySelector("code");
  const button = box.querySelector("button");
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(text);
    try {
      await navigator.clipboard.writeText(text.textContent);
      button.textContent = gettext("Copied");
    } catch {
      // Without TLS a page has no clipboard.
      button.textContent = gettext("Press Ctrl+C");
    }
  });
}
