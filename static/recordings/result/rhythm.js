// The rhythmogram and the Poincaré plot of the normal-to-normal intervals.

import { axis, draw, onPoint, token } from "../../site/plot.js";
import { clock, clockTicks, timeTitle } from "./wording.js";

// The least span of an axis, so that a steady rhythm looks steady.
const LEAST_SPAN_MS = 200;

const rhythmogram = document.getElementById("rhythmogram");
const poincare = document.getElementById("poincare");

export function drawRhythm({ rhythm }, { centreOn }) {
  const { time_s, nn_ms, follows_previous, start_s, end_s } = rhythm;
  const [low, high] = [Math.min(...nn_ms), Math.max(...nn_ms)];
  const margin = Math.max(20, (LEAST_SPAN_MS - (high - low)) / 2);
  const range = [low - margin, high + margin];
  const many = nn_ms.length > 400;
  const marker = { color: token("accent"), size: many ? 3 : 5, opacity: many ? 0.45 : 0.8 };

  // The line breaks wherever a beat was left out.
  const broken = (values) => values.flatMap((value, i) => (follows_previous[i] ? [value] : [null, value]));
  const course = {
    mode: many ? "lines" : "lines+markers",
    x: broken(time_s),
    y: broken(nn_ms),
    customdata: broken(time_s),
    hovertext: broken(nn_ms.map((nn, i) => `${clock(time_s[i])}, ${Math.round(nn)} ${gettext("ms")}`)),
    hoverinfo: "text",
    line: { color: token("accent"), width: 1 },
    marker,
  };
  draw(rhythmogram, [course], {
    xaxis: axis(timeTitle(end_s), { ...clockTicks(start_s, end_s, rhythmogram.clientWidth / 80), showgrid: false }),
    yaxis: axis(gettext("NN, ms"), { range }),
  });
  onPoint(rhythmogram, centreOn);

  const pairs = {
    mode: "markers",
    x: nn_ms.filter((_, i) => follows_previous[i + 1]),
    y: nn_ms.filter((_, i) => follows_previous[i]),
    hoverinfo: "skip",
    marker,
  };
  const identity = { type: "line", x0: range[0], y0: range[0], x1: range[1], y1: range[1], layer: "below" };
  draw(poincare, [pairs], {
    xaxis: axis(gettext("NN, ms"), { range, constrain: "domain" }),
    yaxis: axis(gettext("Next NN, ms"), { range, scaleanchor: "x", constrain: "domain" }),
    shapes: [{ ...identity, line: { color: token("line-strong"), width: 1, dash: "dot" } }],
  });
}
