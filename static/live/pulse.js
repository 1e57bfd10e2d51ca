// The heart rate while recording. It guides the operator; the result has its own detector.

import { averaged, median, pieces, quantile, speed, withoutHum } from "./series.js";

const QRS_S = 0.08;
const REFRACTORY_S = 0.2;
// Long enough to hold a beat at 30 a minute.
const PIECE_S = 2;
// A QRS is at least this share as steep as the typical one, and a T wave is not.
const LEAST_STEEPNESS = 0.45;
// Noise has peaks too, but they do not stand this far above its calmest stretches.
const LEAST_CONTRAST = 6;

/** Return beats a minute over the samples since the last gap, or null if no beats stand out. */
export function heartRate(recent, rateHz) {
  const samples = recent.subarray(recent.findLastIndex(Number.isNaN) + 1);
  const steepness = averaged(speed(withoutHum(samples, rateHz), rateHz).map(Math.abs), QRS_S * rateHz);
  const typical = median(pieces(steepness, PIECE_S * rateHz).map((piece) => quantile(piece, 1)));
  if (!(typical > LEAST_CONTRAST * quantile(steepness, 0.1))) return null;
  const beats = [];
  steepness.forEach((value, index) => {
    if (!(value > LEAST_STEEPNESS * typical)) return;
    const last = beats.at(-1) ?? -Infinity;
    if (index - last > REFRACTORY_S * rateHz) beats.push(index);
    else if (value > steepness[last]) beats[beats.length - 1] = index;
  });
  return beats.length < 3 ? null : (60 * rateHz * (beats.length - 1)) / (beats.at(-1) - beats[0]);
}
