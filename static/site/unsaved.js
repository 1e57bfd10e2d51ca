// What would be lost if the page went away now.

// An upload that was stopped by hand looks the same as one that goes on, so there is a limit.
const LONGEST_UPLOAD_MS = 60 * 60_000;

const edited = new Set();
let upload = null;

function onEdit({ target }) {
  const form = target.form ?? target;
  const isWork = form.method === "post" && !form.querySelector("[type=password]");
  if (isWork && target.type !== "search") edited.add(form);
}

// A form that a script fills in says so with "draft".
for (const kind of ["input", "draft"]) addEventListener(kind, onEdit, { capture: true });
addEventListener("submit", ({ target, defaultPrevented }) => {
  if (target.enctype === "multipart/form-data") upload = { form: target, at: Date.now(), byScript: defaultPrevented };
});

/** `data-unsaved` marks text that the server has refused and handed back. */
export const hasUnsavedWork = () =>
  [...edited].some((form) => form.isConnected) || document.querySelector("[data-unsaved]") !== null;

/** A script that sends a form disables its button meanwhile. Otherwise the answer replaces the page. */
export function isUploading() {
  if (!upload || Date.now() - upload.at > LONGEST_UPLOAD_MS) return false;
  return !upload.byScript || upload.form.querySelector("button:disabled") !== null;
}
