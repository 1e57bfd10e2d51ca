// What is wrong with the last seconds of signal. Limits are relative to the QRS, so they need no calibration.

import { heartRate } from "./pulse.js";
import { averaged, median, pieces, spread } from "./series.js";

export const JUDGED_S = 8;
const LEAST_S = 4;
const PIECE_S = 1.5;
// A jolt of an electrode swings further than an extrasystole does.
const MOST_SWING = 2;
// Beyond this the T wave, about a quarter of the QRS, is hard to measure.
const MOST_NOISE = 0.04;

/** Return "settling", "off", "moving", "noisy", "beatless" or "good", and the heart rate. */
export function judge(samples, rateHz) {
  const last = samples.subarray(-Math.round(rateHz));
  if (last.length >= rateHz - 1 && !(spread(last) > 0)) return { quality: "off", bpm: null };
  const sinceGap = samples.length - 1 - samples.findLastIndex(Number.isNaN);
  if (sinceGap < LEAST_S * rateHz) return { quality: "settling", bpm: null };
  const swings = pieces(samples, PIECE_S * rateHz).map(spread);
  const qrs = median(swings);
  if (Math.max(swings[0], swings[1]) > MOST_SWING * qrs) return { quality: "moving", bpm: null };
  const bpm = heartRate(samples, rateHz);
  const smooth = averaged(last, rateHz / 25);
  const noise = median(last.map((value, index) => Math.abs(value - smooth[index])));
  if (noise > MOST_NOISE * qrs) return { quality: "noisy", bpm };
  return { quality: bpm === null ? "beatless" : "good", bpm };
}
