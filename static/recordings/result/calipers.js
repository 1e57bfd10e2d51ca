// Calipers: the time between two points of a trace, and the difference in their heights.

import { addMarks, plotFrame, valueAt } from "./marks.js";

// A shorter movement of the mouse is a click.
const LEAST_DRAG_PX = 6;
const STEP_MS = 2;

/** Return the trace's height at `x`, on the line that is drawn, or null in a gap. */
function heightAt({ xs, ys }, x) {
  const after = Math.max(1, xs.findIndex((known) => known >= x));
  const [before_y, after_y] = [ys[after - 1], ys[after]];
  if (before_y == null || after_y == null) return null;
  return before_y + ((after_y - before_y) * (x - xs[after - 1])) / (xs[after] - xs[after - 1]);
}

/**
 * Connect a chart whose x axis has `msPerUnit` ms to its unit. `trace` gives what is drawn, in
 * that unit and in `unit`; `frame` gives where, unless Plotly draws it. Return a function to call
 * after each drawing.
 */
export function connectCalipers(chart, { msPerUnit, unit, trace, frame = plotFrame }) {
  const toggle = document.getElementById(`${chart.id}-calipers`);
  const reading = document.getElementById(`${chart.id}-reading`);
  const inMs = (x) => `${Math.round(x * msPerUnit)} ${gettext("ms")}`;
  let legs = null;
  const place = addMarks(chart, {
    kind: "caliper",
    labels: [gettext("Caliper A"), gettext("Caliper B")],
    signs: ["A", "B"],
    step: STEP_MS / msPerUnit,
    wording: inMs,
    onMove: measure,
    frame,
  });

  function measure(wanted) {
    const { xs } = trace();
    const whole = (x) => Math.round(x * msPerUnit) / msPerUnit;
    legs = wanted.map((x) => Math.min(Math.max(whole(x), xs[0]), xs.at(-1)));
    toggle.checked = true;
    show();
    chart.dispatchEvent(new CustomEvent("measured", { detail: legs.toSorted((a, b) => a - b) }));
  }

  function show() {
    const drawn = toggle.checked && trace();
    if (!drawn || drawn.xs.length < 2) {
      reading.textContent = "";
      return place(null);
    }
    const [first, last] = [drawn.xs[0], drawn.xs.at(-1)];
    if (!legs || legs.some((x) => x < first || x > last)) {
      // On another part of the strip the span is kept, to compare one interval with another.
      const width = Math.min(legs ? Math.abs(legs[1] - legs[0]) : 200 / msPerUnit, last - first);
      legs = [(first + last - width) / 2, (first + last + width) / 2];
    }
    place(legs);
    const [a, b] = legs.map((x) => heightAt(drawn, x));
    const rise = a === null || b === null ? null : Number((b - a).toFixed(2));
    const height = rise === null ? gettext("no signal") : `${rise < 0 ? "−" : "+"}${Math.abs(rise).toFixed(2)} ${unit}`;
    reading.textContent = interpolate(gettext("A to B: %s, %s"), [inMs(Math.abs(legs[1] - legs[0])), height]);
  }

  toggle.addEventListener("change", show);
  chart.addEventListener("pointerdown", (down) => {
    // A finger must still scroll the page; it moves the marks themselves.
    if (down.pointerType === "touch" || down.button !== 0 || !trace()) return;
    const ended = new AbortController();
    let dragged = false;
    const follow = ({ clientX }) => {
      dragged ||= Math.abs(clientX - down.clientX) >= LEAST_DRAG_PX;
      if (dragged) measure([down.clientX, clientX].map((x) => valueAt(chart, x, frame)));
    };
    const options = { signal: ended.signal, capture: true };
    addEventListener("pointermove", follow, options);
    // The click that ends a drag chooses no cycle.
    addEventListener("click", (click) => dragged && click.stopPropagation(), options);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(() => ended.abort()), options);
  });
  return show;
}
