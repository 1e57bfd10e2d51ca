// The cycles of the window in view, in order of their distance from the reference.

import { axis, draw, limit, onPoint, token } from "../../site/plot.js";
import { describe, fixed } from "./wording.js";

const element = document.getElementById("distances");

export function drawDistances(view, { choose }) {
  const { window, chosen } = view;
  const sorted = window.cycles
    .filter((cycle) => cycle.distance !== null)
    .sort((one, other) => one.distance - other.distance)
    .map((cycle, rank) => ({ ...cycle, rank: rank + 1 }));
  const points = (name, test, marker) => {
    const cycles = sorted.filter(test);
    return {
      name,
      mode: "markers",
      x: cycles.map((cycle) => cycle.rank),
      y: cycles.map((cycle) => cycle.distance),
      customdata: cycles.map((cycle) => cycle.index),
      hovertext: cycles.map(describe),
      hoverinfo: "text",
      marker,
    };
  };
  const ring = { color: token("chosen"), size: 16, symbol: "circle-open", line: { width: 2.5 } };
  const traces = [
    points(gettext("Typical"), (cycle) => !cycle.atypical, { color: token("typical"), size: 6 }),
    points(gettext("Atypical"), (cycle) => cycle.atypical, { color: token("atypical"), size: 9, symbol: "diamond" }),
    points(gettext("Chosen"), (cycle) => cycle.index === chosen, ring),
  ];
  const top = 1.12 * Math.max(0.01, window.cut ?? 0, sorted.at(-1)?.distance ?? 0);
  draw(element, traces, {
    xaxis: axis(gettext("Cycles, nearest first"), { showgrid: false }),
    yaxis: axis(gettext("Distance, portrait spans"), { range: [-0.04 * top, top] }),
    showlegend: true,
    ...(window.cut !== null && limit(window.cut, interpolate(gettext("Cut %s"), [fixed(window.cut, 2)]))),
  });
  onPoint(element, (index) => choose(view.window.cycles.find((cycle) => cycle.index === index)));
}
