// The averaged cycle, with its waves and the two slopes whose ratio is β_T.

import { around, axis, draw, plain, token } from "../../site/plot.js";
import { span, unit } from "./wording.js";

const TANGENT_REACH_S = 0.045;
const WAVES = { P: "p", QRS: "qrs", T: "t" };

const element = document.getElementById("averaged");
const ms = (seconds) => 1000 * seconds;

function tangent({ time_s, z, dz }, name, color, record) {
  const offsets = [-TANGENT_REACH_S, 0, TANGENT_REACH_S];
  const speed = Number(Math.abs(dz).toPrecision(3));
  return {
    name: `${name} ${speed} ${unit(record)}/${gettext("s")}`,
    mode: "lines+markers",
    x: offsets.map((offset) => ms(time_s + offset)),
    y: offsets.map((offset) => z + dz * offset),
    line: { color, width: 2 },
    marker: { size: [0, 8, 0], color, opacity: 1, symbol: dz > 0 ? "triangle-up" : "triangle-down", line: { width: 0 } },
    hoverinfo: "skip",
  };
}

/** Shade each wave between its boundaries. One with a single known boundary gets a line. */
function waveMarks(boundaries) {
  const marks = { shapes: [], annotations: [] };
  for (const [text, wave] of Object.entries(WAVES)) {
    const known = ["onset", "offset"].map((end) => boundaries?.[`${wave}_${end}_s`]).filter((time) => time != null);
    if (!known.length) continue;
    const [x0, x1] = [ms(known[0]), ms(known.at(-1))];
    const look = { fillcolor: token("accent"), opacity: x0 === x1 ? 0.5 : 0.08, layer: "below" };
    const line = { width: x0 === x1 ? 1 : 0, color: token("accent") };
    marks.shapes.push({ type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, line, ...look });
    marks.annotations.push({ text, x: (x0 + x1) / 2, yref: "paper", y: 0, yanchor: "bottom", showarrow: false });
  }
  return marks;
}

export function drawAveraged(record) {
  const { averaged, t_slopes } = record;
  const curve = {
    mode: "lines",
    x: averaged.time_s.map(ms),
    hovertemplate: `%{x:.0f} ${gettext("ms")}, %{y:.3f} ${unit(record)}<extra></extra>`,
  };
  // Marks that all leads share are judged with all leads in view.
  const leads = "allLeads" in element.dataset ? record.lead_averages : [];
  const traces = leads.map(({ name, z }) => ({
    ...curve,
    name: plain(name),
    y: z,
    hovertemplate: curve.hovertemplate.replace("<extra>", "<extra>%{fullData.name}"),
    line: { color: token("typical"), width: 1 },
    showlegend: false,
  }));
  traces.push({ ...curve, y: averaged.z, line: { color: token("accent"), width: 2.5 }, showlegend: false });
  if (t_slopes) {
    traces.push(tangent(t_slopes[0], gettext("Leading"), token("atypical"), record));
    traces.push(tangent(t_slopes[1], gettext("Trailing"), token("chosen"), record));
  }
  if (document.getElementById("show-mean").checked) {
    const line = { color: token("ink"), width: 1.5, dash: "dot" };
    traces.push({ ...curve, name: gettext("Time-domain mean"), y: averaged.time_domain_mean, line });
  }
  draw(element, traces, {
    xaxis: axis(gettext("Time from the beat, ms")),
    yaxis: axis(`z, ${unit(record)}`, around(traces.flatMap((trace) => trace.y), 0.09)),
    showlegend: true,
    ...waveMarks((leads.length && record.global_boundaries) || record.boundaries),
  });
  if (record.windows.length > 1) {
    document.getElementById("averaged-span").textContent = span(record.windows[record.window]);
  }
}
