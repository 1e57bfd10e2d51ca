// The rhythmogram and the Poincaré plot of the intervals between beats.

import { axis, draw, onPoint, token } from "../../site/plot.js";
import { shading } from "./shading.js";
import { clock, clockTicks, timeTitle } from "./wording.js";

// The least span of an axis, so that a steady rhythm looks steady.
const LEAST_SPAN_MS = 200;

const rhythmogram = document.getElementById("rhythmogram");
const poincare = document.getElementById("poincare");

function rangeOf(intervals_ms) {
  if (!intervals_ms.length) return [0, LEAST_SPAN_MS];
  const [low, high] = [Math.min(...intervals_ms), Math.max(...intervals_ms)];
  const margin = Math.max(20, 0.04 * (high - low), (LEAST_SPAN_MS - (high - low)) / 2);
  return [low - margin, high + margin];
}

const hover = (time_s, intervals_ms) => intervals_ms.map((ms, i) => `${clock(time_s[i])}, ${Math.round(ms)} ${gettext("ms")}`);

/** Return an entry of the legend for each kind of episode. */
function episodeKeys(episodes) {
  const colours = new Map(episodes.map(({ name, colour }) => [name, colour]));
  return Array.from(colours, ([name, colour]) => {
    const marker = { symbol: "square", size: 12, color: token(colour), opacity: 0.4 };
    return { name, mode: "markers", x: [null], y: [null], marker };
  });
}

export function drawRhythm({ rhythm }, { centreOn }) {
  const { time_s, nn_ms, follows_previous, other_time_s, other_ms, episodes, start_s, end_s } = rhythm;
  const range = rangeOf(nn_ms);
  const [title, nextTitle] = rhythm.is_normal_only
    ? [gettext("NN, ms"), gettext("Next NN, ms")]
    : [gettext("RR, ms"), gettext("Next RR, ms")];
  const many = nn_ms.length > 400;
  const marker = { color: token("accent"), size: many ? 3 : 5, opacity: many ? 0.45 : 0.8 };

  // The line breaks wherever a beat was left out.
  const broken = (values) => values.flatMap((value, i) => (follows_previous[i] ? [value] : [null, value]));
  const course = {
    mode: many ? "lines" : "lines+markers",
    x: broken(time_s),
    y: broken(nn_ms),
    customdata: broken(time_s),
    hovertext: broken(hover(time_s, nn_ms)),
    showlegend: false,
    hoverinfo: "text",
    line: { color: token("accent"), width: 1 },
    marker,
  };
  const others = {
    name: gettext("Not normal-to-normal"),
    mode: "markers",
    x: other_time_s,
    y: other_ms,
    customdata: other_time_s,
    hovertext: hover(other_time_s, other_ms),
    hoverinfo: "text",
    marker: { ...marker, color: token("atypical") },
  };
  draw(rhythmogram, [course, others, ...episodeKeys(episodes)], {
    showlegend: true,
    shapes: shading(episodes, 0.2).map((shape) => ({ ...shape, layer: "below" })),
    xaxis: axis(timeTitle(end_s), { ...clockTicks(start_s, end_s, rhythmogram.clientWidth / 80), showgrid: false }),
    yaxis: axis(other_ms.length ? gettext("RR, ms") : title, { range: rangeOf([...nn_ms, ...other_ms]) }),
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
    xaxis: axis(title, { range, constrain: "domain" }),
    yaxis: axis(nextTitle, { range, scaleanchor: "x", constrain: "domain" }),
    shapes: [{ ...identity, line: { color: token("line-strong"), width: 1, dash: "dot" } }],
  });
}
