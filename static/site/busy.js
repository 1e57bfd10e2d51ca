// A button with `data-busy` says that it is working, and cannot be pressed twice.

document.addEventListener("submit", ({ submitter }) => {
  if (!submitter?.dataset.busy) return;
  const label = submitter.textContent;
  submitter.textContent = submitter.dataset.busy;
  submitter.disabled = true;
  // The Back button may restore this page from the cache, with its buttons still busy.
  addEventListener("pageshow", () => Object.assign(submitter, { textContent: label, disabled: false }));
});
