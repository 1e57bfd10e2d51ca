// β_T window by window.

import { axis, BETA_T, draw, onPoint, token } from "../../site/plot.js";
import { intervals, symmetryLayout } from "../symmetry.js";
import { clockTicks, fixed, span, timeTitle } from "./wording.js";

// With more windows than this, error bars merge into a wall.
const MOST_WITH_INTERVALS = 120;

const element = document.getElementById("course");

export function drawCourse({ record, window: inView }, { moveTo }) {
  const points = record.windows.map((window) => {
    const [low, high] = window.beta_t_interval ?? [];
    return { ...window, low, high, middle_s: (window.start_s + window.end_s) / 2 };
  });
  const few = points.length <= MOST_WITH_INTERVALS;
  const main = points[record.window];
  const color = token("accent");
  const traces = [
    {
      mode: "lines+markers",
      x: points.map((point) => point.middle_s),
      y: points.map((point) => point.beta_t),
      customdata: points.map((point) => point.start_s),
      hovertext: points.map((point) => `${span(point)}<br>${BETA_T} ${point.beta_t === null ? "—" : fixed(point.beta_t, 2)}`),
      hoverinfo: "text",
      error_y: few ? intervals(points) : undefined,
      line: { color, width: 1.5 },
      marker: { color, size: few ? 7 : 3 },
    },
    {
      mode: "markers",
      x: [main.middle_s],
      y: [main.beta_t],
      hoverinfo: "skip",
      marker: { color: token("ink"), size: 15, symbol: "circle-open", line: { width: 1.5 } },
    },
  ];
  const layout = symmetryLayout(points, record.threshold);
  const shade = { fillcolor: token("accent-soft"), line: { width: 1, color: token("accent-soft") }, layer: "below" };
  layout.shapes.push({ type: "rect", yref: "paper", x0: inView.start_s, x1: inView.end_s, y0: 0, y1: 1, ...shade });
  const ticks = clockTicks(0, record.duration_s, element.clientWidth / 80);
  draw(element, traces, { ...layout, xaxis: axis(timeTitle(record.duration_s), { ...ticks, showgrid: false }) });
  onPoint(element, (start_s) => moveTo(start_s));
}
