// Once a choice is changed the rows are out of date, so the next step is to update them.

const form = document.getElementById("preview");
const confirm = document.getElementById("confirm");

form.addEventListener("change", () => {
  confirm?.remove();
  document.getElementById("update").classList.add("primary");
});

// The button carries the preview's fingerprint, which a disabled one would not send.
form.addEventListener("submit", ({ submitter }) => {
  if (submitter !== confirm) return;
  confirm.textContent = confirm.dataset.working;
  setTimeout(() => (confirm.disabled = true));
});
