// A pair of upright marks over a chart, moved by mouse, finger or keyboard.

const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };

// Plotly has no public way from pixels to values.
const xAxis = (chart) => chart._fullLayout.xaxis;

export function valueAt(chart, clientX) {
  const axis = xAxis(chart);
  return axis.p2d(clientX - chart.getBoundingClientRect().left - axis._offset);
}

/**
 * Add the marks, and return a function that puts them at two values of the x axis, or hides them.
 * A mark does not move by itself: it calls `onMove` with the pair of values that the user asks for.
 */
export function addMarks(chart, { kind, labels, signs, step, wording, onMove }) {
  let values = null;
  const marks = labels.map((label, which) => {
    const mark = Object.assign(document.createElement("div"), { className: `mark ${kind}`, tabIndex: 0, hidden: true });
    mark.setAttribute("role", "slider");
    mark.setAttribute("aria-label", label);
    mark.dataset.sign = signs[which];
    const ask = (value) => onMove(values.with(which, value));
    mark.addEventListener("pointerdown", ({ pointerId }) => mark.setPointerCapture(pointerId));
    mark.addEventListener("pointermove", ({ pointerId, clientX }) => {
      if (mark.hasPointerCapture(pointerId)) ask(valueAt(chart, clientX));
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
      const axis = xAxis(chart);
      const { t: top, h: height } = chart._fullLayout._size;
      const [low, high] = axis.range;
      const left = axis._offset + axis.d2p(Math.min(Math.max(values[which], low), high));
      Object.assign(mark.style, { left: `${left}px`, top: `${top}px`, height: `${height}px` });
      const state = { valuemin: low, valuemax: high, valuenow: values[which], valuetext: wording(values[which]) };
      for (const [name, value] of Object.entries(state)) mark.setAttribute(`aria-${name}`, value);
    }
  };
}
