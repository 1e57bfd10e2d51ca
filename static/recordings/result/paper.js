// The geometry of ECG paper. Lengths are in the paper's millimetres.

import { isPrinting, token } from "../../site/plot.js";

export const MM_PER_S = 25;
// Left of the signal, for the calibration mark.
export const GUTTER_S = 0.4;
const LEAST_HEIGHT_MM = 35;
const MOST_HEIGHT_MM = 80;

/** Whole pixels keep the grid even on a screen; on paper a millimetre is a millimetre. */
export function pixelsPerMm(element) {
  if (isPrinting()) return 96 / 25.4;
  if (element.clientWidth < 600) return 3;
  return Number(getComputedStyle(element).getPropertyValue("--pixels-per-mm")) || 5;
}

/** Return the bottom and top of paper that holds these heights, on bold lines. */
export function verticalRange(heights_mm) {
  const sorted = Float32Array.from(heights_mm).sort();
  const bold = (mm, round) => 5 * round(mm / 5);
  const low = Math.max(bold(Math.min(sorted[0] ?? 0, -7) - 3, Math.floor), -MOST_HEIGHT_MM / 2);
  const high = bold((sorted.at(-1) ?? 0) + 6, Math.ceil);
  return [low, Math.min(Math.max(high, low + LEAST_HEIGHT_MM), low + MOST_HEIGHT_MM)];
}

/** Return an axis ruled every millimetre and, in bold, every five. */
export function ruled(range, unitsPerMm) {
  return {
    range,
    tick0: 0,
    dtick: 5 * unitsPerMm,
    gridcolor: token("paper-bold"),
    minor: { tick0: 0, dtick: unitsPerMm, showgrid: true, gridcolor: token("paper-fine") },
    showticklabels: false,
    zeroline: false,
    fixedrange: true,
  };
}

/** Return the pulse of 1 mV and 0.2 s. */
export function calibrationMark(start_s, mmPerMv) {
  return {
    name: "calibration",
    mode: "lines",
    x: [0.04, 0.12, 0.12, 0.32, 0.32, 0.38].map((offset) => start_s - GUTTER_S + offset),
    y: [0, 0, mmPerMv, mmPerMv, 0, 0],
    line: { color: token("ink"), width: 1.5 },
  };
}
