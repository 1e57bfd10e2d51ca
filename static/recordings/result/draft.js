// The corrections being made. They live in the form, so a refused one comes back whole.

// As in the analysis: another lead or polarity moves a beat a little.
const SAME_BEAT_S = 0.1;

export const form = document.getElementById("correction");
const fields = form.elements;
const list = document.getElementById("changes");

const read = (name) => JSON.parse(fields[name].value || "null") ?? [];
const write = (name, values) => (fields[name].value = JSON.stringify(values));
const WAVES = { p: gettext("P wave"), qrs: gettext("QRS complex"), t: gettext("T wave") };
const boundsOf = (wave) => [fields[`${wave}_onset_ms`], fields[`${wave}_offset_ms`]];
const typedBounds = (wave) => boundsOf(wave).map((field) => (field.value === "" ? null : Number(field.value)));
const changed = () => form.dispatchEvent(new Event("draft"));

/** Return a test for "one of these beats" that stays quick for a day's worth of them. */
function among(times_s) {
  const slot = (time_s) => Math.round(time_s / SAME_BEAT_S);
  const slots = new Map(times_s.map((time_s) => [slot(time_s), time_s]));
  return (time_s) => [-1, 0, 1].some((near) => Math.abs(slots.get(slot(time_s) + near) - time_s) < SAME_BEAT_S);
}

export const current = () => ({
  isIncluded: among(read("included_s")),
  isExcluded: among(read("excluded_s")),
  stretches: read("left_out_s"),
  bounds: Object.fromEntries(Object.keys(WAVES).map((wave) => [wave, typedBounds(wave)])),
});

/** Put these cycles in the list "included_s" or "excluded_s", or with null in neither. */
export function setCycles(times_s, name) {
  const isOne = among(times_s);
  const rounded = times_s.map((time_s) => Number(time_s.toFixed(3)));
  for (const each of ["included_s", "excluded_s"]) {
    write(each, [...read(each).filter((time_s) => !isOne(time_s)), ...(each === name ? rounded : [])]);
  }
  changed();
}

export function leaveOut(start_s, end_s) {
  write("left_out_s", [...read("left_out_s"), [start_s, end_s]]);
  changed();
}

export function setBounds(wave, values_ms) {
  boundsOf(wave).forEach((field, which) => (field.value = values_ms ? Math.round(values_ms[which]) : ""));
  changed();
}

/** Yield each change in words, with the function that undoes it. */
function* changes() {
  const { automaticLead } = form.dataset;
  if (fields.lead.value !== automaticLead) {
    yield [interpolate(gettext("Portrait of lead %s"), [fields.lead.value]), () => (fields.lead.value = automaticLead)];
  }
  if (fields.flip.checked) yield [gettext("Polarity flipped"), () => (fields.flip.checked = false)];
  const counted = {
    included_s: (count) => ngettext("%s cycle included", "%s cycles included", count),
    excluded_s: (count) => ngettext("%s cycle excluded", "%s cycles excluded", count),
  };
  for (const [name, words] of Object.entries(counted)) {
    const count = read(name).length;
    if (count) yield [interpolate(words(count), [count]), () => write(name, [])];
  }
  const stretches = read("left_out_s");
  for (const [index, stretch] of stretches.entries()) {
    const words = interpolate(gettext("%s–%s s left out"), stretch.map((time_s) => time_s.toFixed(2)));
    yield [words, () => write("left_out_s", stretches.toSpliced(index, 1))];
  }
  for (const [wave, name] of Object.entries(WAVES)) {
    const typed = boundsOf(wave).map((field) => field.value.replace("-", "−"));
    if (!typed.some(Boolean)) continue;
    yield [interpolate(gettext("%s from %s to %s ms"), [name, ...typed.map((ms) => ms || "?")]), () => setBounds(wave, null)];
  }
}

function listChanges() {
  const items = [...changes()].map(([words, undo]) => {
    const button = Object.assign(document.createElement("button"), { className: "button small", textContent: words });
    button.setAttribute("aria-label", interpolate(gettext("Undo: %s"), [words]));
    button.addEventListener("click", () => {
      undo();
      changed();
      (list.querySelector("button") ?? document.getElementById("analyse")).focus();
    });
    const item = document.createElement("li");
    item.append(button);
    return item;
  });
  list.replaceChildren(...items);
  document.getElementById("no-changes").hidden = items.length > 0;
  const asDrawn = fields.lead.value === form.dataset.shownLead && fields.flip.checked === "shownFlipped" in form.dataset;
  document.getElementById("other-signal").hidden = asDrawn;
}

/** The form's values as one text. A list that was filled and emptied again counts as untouched. */
const snapshot = () =>
  JSON.stringify(
    [...new FormData(form)]
      .filter(([name]) => name !== "csrfmiddlewaretoken")
      .map(([name, value]) => [name, ["[]", "null"].includes(value) ? "" : value]),
  );

function warnBeforeDropping() {
  // What the server has refused and handed back is unsaved from the start.
  const wasRefused = document.querySelector("main .notice.error[role=alert]:not([hidden])");
  const saved = wasRefused ? null : snapshot();
  let isSent = false;
  form.addEventListener("submit", () => (isSent = true));
  addEventListener("pageshow", () => (isSent = false));
  addEventListener("beforeunload", (event) => {
    if (!isSent && snapshot() !== saved) event.preventDefault();
  });
}

for (const field of [fields.lead, fields.flip, ...Object.keys(WAVES).flatMap(boundsOf)]) field.addEventListener("input", changed);
form.addEventListener("draft", listChanges);
listChanges();
warnBeforeDropping();
