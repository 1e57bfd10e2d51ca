// Refuse a choice of files that the server would refuse, before any of it is sent.

const input = document.querySelector("input[data-largest-mb]");
const notice = Object.assign(document.createElement("p"), { className: "notice error", role: "alert", hidden: true });
input.closest(".dropzone").after(notice);

function objection() {
  const { largestMb, tooLarge, mostFiles } = input.dataset;
  const files = [...input.files];
  if (files.reduce((bytes, file) => bytes + file.size, 0) > largestMb * 1e6) return tooLarge;
  if (files.length > Number(mostFiles)) return interpolate(gettext("Choose at most %s files, or zip them."), [mostFiles]);
  return "";
}

input.addEventListener("change", () => {
  notice.textContent = objection();
  notice.hidden = !notice.textContent;
  input.setCustomValidity(notice.textContent);
});
