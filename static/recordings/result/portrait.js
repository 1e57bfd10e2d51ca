// The phase portrait of the window in view.

import { around, axis, draw, onPoint, token } from "../../site/plot.js";
import { clock, describe, unit } from "./wording.js";

// In a narrow chart the legend takes several lines, and the loops should come first.
const NARROW_PX = 400;
const LEGEND_BELOW = {
  legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom", itemclick: false, itemdoubleclick: false },
};

const element = document.getElementById("portrait");

/** Many cycles as one broken line: Plotly is slow with many traces and quick with long ones. */
function loops(name, cycles, line, extra = {}) {
  const each = (value) => cycles.flatMap((cycle) => Array(cycle.z.length + 1).fill(value(cycle)));
  return {
    name,
    mode: "lines",
    x: cycles.flatMap((cycle) => [...cycle.z, null]),
    y: cycles.flatMap((cycle) => [...cycle.dz, null]),
    customdata: each((cycle) => cycle.index),
    hovertext: each(describe),
    hoverinfo: "text",
    line: { shape: "spline", ...line },
    ...extra,
  };
}

function averagedTraces(record, window) {
  const { averaged, qrs_axis } = record;
  // The average belongs to one window. Other windows show it for comparison, labelled with its source.
  const from = window.number === record.window ? "" : ` ${clock(record.windows[record.window].start_s)}`;
  const look = { mode: "lines", hoverinfo: "skip" };
  const line = { color: token("accent"), width: 2.5, shape: "spline" };
  const traces = [{ ...look, name: gettext("Averaged") + from, x: averaged.z, y: averaged.dz, line }];
  if (qrs_axis) {
    traces.push({
      ...look,
      name: gettext("Loop tilt α"),
      mode: "lines+markers",
      x: qrs_axis.map((point) => point.z),
      y: qrs_axis.map((point) => point.dz),
      line: { color: token("muted"), width: 1, dash: "dash" },
      marker: { size: 6 },
    });
  }
  return traces;
}

/** Return ranges around the part of the averaged cycle that follows QRS. */
function tLoopRanges({ averaged, boundaries }) {
  const from_s = (boundaries?.qrs_offset_s ?? 0.08) + 0.02;
  const afterQrs = (_, sample) => averaged.time_s[sample] > from_s;
  return [averaged.z, averaged.dz].map((values) => around(values.filter(afterQrs), 0.4));
}

export function drawPortrait(view, { choose }) {
  const { record, window, chosen } = view;
  const only = (test) => window.cycles.filter(test);
  const traces = [
    loops(gettext("Typical"), only((c) => !c.atypical), { color: token("typical"), width: 1 }, { opacity: 0.55 }),
    loops(gettext("Atypical"), only((c) => c.atypical), { color: token("atypical"), width: 1.25, dash: "4px,2px" }),
    ...averagedTraces(record, window),
    loops(gettext("Reference"), only((c) => c.index === window.reference_cycle), { color: token("ink"), width: 1 }),
    loops(gettext("Chosen"), only((c) => c.index === chosen), { color: token("chosen"), width: 3 }),
  ];
  const whole = (name) => around(traces.flatMap((trace) => trace[name]), 0.04);
  const [x, y] = document.getElementById("zoom-t").checked ? tLoopRanges(record) : [whole("x"), whole("y")];
  draw(element, traces.filter((trace) => trace.x.length), {
    xaxis: axis(`z, ${unit(record)}`, x),
    yaxis: axis(`dz/dt, ${unit(record)}/${gettext("s")}`, y),
    showlegend: true,
    ...(element.clientWidth < NARROW_PX && LEGEND_BELOW),
  });
  onPoint(element, (index) => choose(view.window.cycles.find((cycle) => cycle.index === index)));
}
