// A form with `data-ask` does something that cannot be undone, so it asks first.

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.ask;
  if (question && !confirm(question)) event.preventDefault();
});
