// Drag and drop, and an upload that shows its progress and keeps the files chosen on an error.

import "./limit.js";

const form = document.getElementById("upload");
const input = form.elements.ecg;
const dropzone = form.querySelector(".dropzone");
const fields = document.getElementById("upload-fields");
const lost = document.getElementById("upload-lost");
const unconfirmed = lost.textContent;
const progress = document.getElementById("upload-progress");
const bar = progress.querySelector("progress");
const stage = document.getElementById("upload-stage");

// The whole page takes a drop: otherwise the browser would open a file dropped beside the box.
addEventListener("dragover", (event) => {
  event.preventDefault();
  dropzone.classList.add("over");
});
addEventListener("dragleave", () => dropzone.classList.remove("over"));
addEventListener("drop", (event) => {
  event.preventDefault();
  dropzone.classList.remove("over");
  if (!event.dataTransfer.files.length) return;
  input.files = event.dataTransfer.files;
  input.dispatchEvent(new Event("change"));
});

// Questions about the previous file do not apply to a new one.
input.addEventListener("change", () => {
  for (const question of fields.querySelectorAll("[data-of-file]")) question.remove();
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  // Not fetch, which cannot report how much has been sent.
  const request = new XMLHttpRequest();
  request.open("POST", form.action);
  request.setRequestHeader("X-Fragment", "1");
  request.responseType = "json";
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.upload.onload = () => {
    bar.removeAttribute("value");
    stage.textContent = gettext("Checking and storing the file…");
  };
  request.onloadend = () => finish(request.response);
  request.send(new FormData(form));
  setBusy(true);
});

const confirmLeaving = (event) => event.preventDefault();

function setBusy(busy) {
  form.querySelector("button").disabled = busy;
  progress.hidden = !busy;
  lost.hidden = true;
  bar.value = 0;
  stage.textContent = busy ? gettext("Uploading…") : "";
  (busy ? addEventListener : removeEventListener)("beforeunload", confirmLeaving);
}

function finish(answer) {
  if (answer?.location) {
    removeEventListener("beforeunload", confirmLeaving);
    location.replace(answer.location);
    return;
  }
  setBusy(false);
  if (answer?.fields) {
    fields.innerHTML = answer.fields;
    (fields.querySelector("[aria-invalid]") ?? fields.querySelector(".notice")).focus();
  } else {
    lost.textContent = answer?.outage ?? unconfirmed;
    lost.hidden = false;
    lost.focus();
  }
}
