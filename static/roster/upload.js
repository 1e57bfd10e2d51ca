// Take a dropped file, and refuse one that is too large before it is sent.

const zone = document.querySelector(".dropzone");
const input = zone.querySelector("input");

function check() {
  const isTooLarge = input.files[0]?.size > input.dataset.maxMb * 1024 ** 2;
  input.setCustomValidity(isTooLarge ? input.dataset.tooLarge : "");
  if (isTooLarge) input.reportValidity();
}

input.addEventListener("change", check);
zone.addEventListener("dragover", (event) => event.preventDefault());
zone.addEventListener("drop", (event) => {
  event.preventDefault();
  input.files = event.dataTransfer.files;
  check();
});
