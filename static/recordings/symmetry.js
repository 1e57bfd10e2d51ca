// What the two charts of β_T over time share.

import { axis, BETA_T, limit, token } from "../site/plot.js";

/** Return error bars for points with `beta_t`, `low` and `high`. */
export function intervals(points, color = token("accent")) {
  return {
    array: points.map((point) => (point.high ?? point.beta_t) - point.beta_t),
    arrayminus: points.map((point) => point.beta_t - (point.low ?? point.beta_t)),
    color,
    thickness: 1,
    width: 3,
  };
}

/** Return an axis that always holds the threshold, so that a small change never looks large. */
export function symmetryLayout(points, threshold) {
  const values = points.flatMap((point) => [point.beta_t, point.low, point.high]).filter((v) => v != null);
  const range = [Math.min(threshold - 0.15, ...values) - 0.05, Math.max(threshold + 0.15, ...values) + 0.05];
  return {
    yaxis: axis(BETA_T, { range, tickformat: ".2f" }),
    ...limit(threshold, interpolate(gettext("Threshold %s"), [threshold.toFixed(2)])),
  };
}
