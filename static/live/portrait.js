// The phase portrait as it forms: the last cycles, with the newest second in front.

import { LIFT, blank, dot, stroke } from "./canvas.js";
import { averaged, quantile, speed } from "./series.js";

const SHOWN_S = 8;
const MARGIN_PX = 12;
// Speed magnifies noise. This much averaging calms it and keeps the loops' shape.
const SMOOTHING_S = 0.02;

export function drawPortrait(canvas, trace, end) {
  const { pen, width, height } = blank(canvas);
  if (!trace) return;
  const voltage = averaged(trace.level(SHOWN_S, end), SMOOTHING_S * trace.rateHz);
  const change = speed(voltage, trace.rateHz);
  const x = scale(voltage, MARGIN_PX, width - MARGIN_PX);
  const y = scale(change, height - MARGIN_PX, MARGIN_PX);
  stroke(pen, [[0, y(0)], [width, y(0)], LIFT, [x(0), 0], [x(0), height]], "line", 1);
  const points = Array.from(voltage, (value, index) => [x(value), y(change[index])]);
  stroke(pen, points, "typical", 1);
  stroke(pen, points.slice(-trace.rateHz), "accent", 2);
  // The last point has no speed yet.
  if (points.length > 1) dot(pen, ...points.at(-2));
}

function scale(values, from, to) {
  const [low, high] = [quantile(values, 0), quantile(values, 1)];
  return (value) => from + ((value - low) / (high - low)) * (to - from);
}
