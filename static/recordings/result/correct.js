// The correction page's controls on the strip, the averaged cycle and the groups.

import { connectBounds } from "./bounds.js";
import { current, form, leaveOut, setCycles } from "./draft.js";

const strip = document.getElementById("strip");
const averaged = document.getElementById("averaged");

function connectCycle(view) {
  const button = document.getElementById("toggle-cycle");
  const chosen = () => view.strip?.cycles.find(({ index }) => index === view.chosen);
  const isOut = (cycle) => view.draft.isExcluded(cycle.time_s) || (cycle.atypical && !view.draft.isIncluded(cycle.time_s));
  const inRejected = ({ time_s }) => view.strip.rejected.some((part) => part.start_s <= time_s && time_s < part.end_s);

  button.addEventListener("click", () => {
    const cycle = chosen();
    const listed = view.draft.isIncluded(cycle.time_s) || view.draft.isExcluded(cycle.time_s);
    const asFound = cycle.atypical && cycle.reason !== "excluded";
    // Turning a change back removes it, unless that would not give what the button says.
    const undoes = listed && !(isOut(cycle) && asFound);
    const opposite = isOut(cycle) ? "included_s" : "excluded_s";
    setCycles([cycle.time_s], undoes ? null : opposite);
  });
  document.getElementById("result").addEventListener("keydown", (event) => {
    const plain = !(event.ctrlKey || event.metaKey || event.altKey);
    if (event.code === "KeyX" && plain && event.target.closest("#strip, #atypical")) button.click();
  });
  return () => {
    const cycle = chosen();
    button.disabled = !cycle || inRejected(cycle);
    if (cycle && inRejected(cycle)) button.textContent = gettext("In a stretch that is left out");
    else button.textContent = cycle && isOut(cycle) ? gettext("Include this cycle") : gettext("Exclude this cycle");
  };
}

function connectStretch(record) {
  const stretch = document.getElementById("stretch");
  const { start, end } = stretch.elements;
  strip.addEventListener("measured", ({ detail }) => {
    [start.value, end.value] = detail.map((time_s) => Math.min(time_s.toFixed(2), record.duration_s));
    end.setCustomValidity("");
  });
  stretch.addEventListener("input", () => end.setCustomValidity(""));
  stretch.addEventListener("submit", (event) => {
    event.preventDefault();
    if (end.valueAsNumber <= start.valueAsNumber) end.setCustomValidity(gettext("The stretch must end after it starts."));
    if (!stretch.reportValidity()) return;
    leaveOut(start.valueAsNumber, end.valueAsNumber);
    stretch.reset();
  });
}

function connectGroups({ choose }) {
  document.getElementById("groups")?.addEventListener("click", ({ target }) => {
    const action = target.dataset.do;
    if (!action) return;
    const group = target.closest("li").dataset;
    const times_s = JSON.parse(group.times);
    if (action !== "show") return setCycles(times_s, `${action}d_s`);
    choose({ index: Number(group.first), time_s: times_s[0] });
    strip.focus();
  });
}

/** Keep `view.draft` in step with the form. Return a function to call after each drawing. */
export function connectCorrections(view, actions, redraw) {
  view.draft = current();
  form.addEventListener("draft", () => {
    view.draft = current();
    redraw();
  });
  connectStretch(view.record);
  connectGroups(actions);
  const updates = [connectCycle(view), ...(averaged ? [connectBounds(averaged, view)] : [])];
  return () => updates.forEach((update) => update());
}
