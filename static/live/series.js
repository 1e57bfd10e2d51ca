// Statistics and filters for arrays of samples.

/** Return the value below which this share of the known samples lies, or NaN if none is known. */
export function quantile(samples, share) {
  const known = Float32Array.from(samples).filter(Number.isFinite).sort();
  return known[Math.floor(share * (known.length - 1))] ?? NaN;
}

export const median = (samples) => quantile(samples, 0.5);
export const spread = (samples) => quantile(samples, 1) - quantile(samples, 0);

/** Return the centred moving average. It is NaN wherever it would reach into a gap. */
export function averaged(samples, width) {
  const count = Math.max(1, Math.round(width));
  return samples.map((_, index) => {
    const from = Math.max(0, Math.min(index - (count >> 1), samples.length - count));
    let sum = 0;
    for (let at = from; at < from + count; at++) sum += samples[at];
    return sum / count;
  });
}

/** An average over one period of the mains removes its hum, at 50 Hz and at 60 Hz. */
export const withoutHum = (samples, rateHz) => averaged(averaged(samples, rateHz / 50), rateHz / 60);

/** Return the derivative, per second. */
export function speed(samples, rateHz) {
  return samples.map((_, index) => ((samples[index + 1] - samples[index - 1]) * rateHz) / 2);
}

/** Return the whole pieces of this length that end with the last sample, latest first. */
export function pieces(samples, length) {
  const size = Math.round(length);
  const piece = (_, back) => samples.subarray(samples.length - (back + 1) * size, samples.length - back * size);
  return Array.from({ length: Math.floor(samples.length / size) }, piece);
}
