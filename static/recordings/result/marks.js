// A pair of upright marks over a chart, moved by mouse, finger or keyboard.

const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };

/** Return the range of a chart's x axis, and its plot's box in pixels. Plotly has no public way to. */
export function plotFrame(chart) {
  const { xaxis, _size: size } = chart._fullLayout;
  return { range: xaxis.range, left: xaxis._offset, width: xaxis._length, top: size.t, height: size.h };
}

export function valueAt(chart, clientX, frame) {
  const { range: [low, high], left, width } = frame(chart);
  return low + ((high - low) * (clientX - chart.getBoundingClientRect().left - left)) / width;
}

/**
 * Add the marks, and return a function that puts them at two values of the x axis, or hides them.
 * A mark does not move by itself: it calls `onMove` with the pair of values that the user asks for.
 */
export function addMarks(chart, { kind, labels, signs, step, wording, onMove, frame = plotFrame }) {
  let values = null;
  const marks = labels.map((label, which) => {
    const mark = Object.assign(document.createElement("div"), { className: `mark ${kind}`, tabIndex: 0, hidden: true });
    mark.setAttribute("role", "slider");
    mark.setAttribute("aria-label", label);
    mark.dataset.sign = signs[which];
    const ask = (value) => onMove(values.with(which, value));
    mark.addEventListener("pointerdown", ({ pointerId }) => mark.setPointerCapture(pointerId));
    mark.addEventListener("pointermove", ({ pointerId, clientX }) => {
      if (mark.hasPointerCapture(pointerId)) ask(valueAt(chart, clientX, frame));
    });
    mark.addEventListener("keydown", (event) => {
      if (!KEYS[event.key]) return;
      event.preventDefault();
      ask(values[which] + KEYS[event.key] * step * (event.shiftKey ? 10 : 1));
    });
    chart.parentElement.append(mark);
    return mark;
  });

  return (wanted) => {
    values = wanted;
    for (const [which, mark] of marks.entries()) {
      mark.hidden = !values;
      if (!values) continue;
      const { range: [low, high], left: start, width, top, height } = frame(chart);
      const left = start + (width * (Math.min(Math.max(values[which], low), high) - low)) / (high - low);
      Object.assign(mark.style, { left: `${left}px`, top: `${top}px`, height: `${height}px` });
      const state = { valuemin: low, valuemax: high, valuenow: values[which], valuetext: wording(values[which]) };
      for (const [name, value] of Object.entries(state)) mark.setAttribute(`aria-${name}`, value);
    }
  };
}
