// The ECG as a monitor draws it: a pen crosses the paper and wipes what it drew before.

import { GUTTER_S, MM_PER_S, pixelsPerMm } from "../recordings/result/paper.js";
import { LIFT, blank, dot, stroke } from "./canvas.js";

const WIPED_S = 0.25;
// R waves point up more often than down, so the baseline lies below the middle.
const BASELINE = 0.625;

/** `mmPerUnit` is the gain. With no trace yet, the paper is empty. */
export function drawSweep(canvas, trace, end, mmPerUnit) {
  const { pen, width, height } = blank(canvas);
  const mm = pixelsPerMm(canvas);
  stroke(pen, ruling(width, height, mm), "paper-fine", 1);
  stroke(pen, ruling(width, height, 5 * mm), "paper-bold", 1);
  if (!trace) return;
  const pxPerS = MM_PER_S * mm;
  const zero = 5 * mm * Math.round((BASELINE * height) / (5 * mm));
  const y = (value) => zero - value * mmPerUnit * mm;
  if (trace.calibrated) {
    const mark = [[0.04, 0], [0.12, 0], [0.12, 1], [0.32, 1], [0.32, 0], [0.38, 0]];
    stroke(pen, mark.map(([seconds, mv]) => [seconds * pxPerS, y(mv)]), "muted", 1.5);
  }
  const acrossS = width / pxPerS - GUTTER_S;
  const samples = trace.level(acrossS - WIPED_S, end);
  const points = [];
  samples.forEach((value, index) => {
    const x = (GUTTER_S + (((end - samples.length + index) / trace.rateHz) % acrossS)) * pxPerS;
    if (x < points.at(-1)?.[0]) points.push(LIFT);
    points.push([x, y(value)]);
  });
  stroke(pen, points, "ink", 1.5);
  if (points.length) dot(pen, ...points.at(-1));
}

function* ruling(width, height, step) {
  for (let x = 0.5; x < width; x += step) yield* [[x, 0], [x, height], LIFT];
  for (let y = 0.5; y < height; y += step) yield* [[0, y], [width, y], LIFT];
}
