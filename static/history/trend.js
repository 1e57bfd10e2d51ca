// One measure over a patient's recordings.

import { fixed } from "../recordings/result/wording.js";
import { intervals, symmetryLayout } from "../recordings/symmetry.js";
import { axis, BETA_T, draw, onAppearanceChange, onPoint, plain, token } from "../site/plot.js";
import { bandTraces } from "./band.js";

const SYMBOLS = ["circle", "diamond", "square", "triangle-up", "cross"];
const COLOURS = ["accent", "atypical", "chosen", "muted"];
const DAY_MS = 86_400_000;
// With fewer pixels than this to a point, full-size marks would hide the band and each other.
const CROWDED_PX = 12;

// Times are the site's wall clock. Treating them as UTC keeps the browser's zone out of it.
const asTime = (text) => Date.parse(`${text.replace(" ", "T")}Z`);
const asDate = (time) => new Date(time).toISOString().slice(0, 19);
const dates = new Intl.DateTimeFormat(document.documentElement.lang, {
  dateStyle: "medium",
  timeStyle: "short",
  hourCycle: "h23",
  timeZone: "UTC",
});

const element = document.getElementById("trend");
const { measure, groups, threshold, notes, restarts, version_change: change } = JSON.parse(
  document.getElementById("trend-data").textContent,
);
const label = measure.label.replace("β_T", BETA_T).replace("_", " ");
const everyPoint = groups.flatMap((group) => group.points);
for (const point of everyPoint) {
  Object.assign(point, { time: asTime(point.at), beta_t: point.value, is_older: change && point.version !== change.version });
}
const algorithm = (version) => interpolate(gettext("Algorithm %s"), [version]);
const events = [
  ...notes.map((note) => ({ time: asTime(`${note.date} 00:00:00`), mark: `${note.number}`, text: note.text })),
  ...restarts.map((restart) => ({ time: asTime(restart.at), mark: gettext("Restart"), text: restart.reason, low: true })),
];
if (change?.at) {
  const text = gettext("All results from here on are by this algorithm.");
  // Below the notes' numbers, which it would hide.
  events.push({ time: asTime(change.at), mark: algorithm(change.version), text, height: 0.9 });
}

const colour = (number) => token(COLOURS[number % COLOURS.length]);
const isCrowded = () => element.clientWidth / everyPoint.length < CROWDED_PX;

function describe(point) {
  const value = `${label} ${fixed(point.value, measure.decimals)} ${measure.unit}`;
  const origin = [point.from_home && gettext("From home"), change && algorithm(point.version)];
  return [dates.format(point.time), value, point.verdict, point.standing, ...origin].filter(Boolean).join("<br>");
}

function trace({ lead, condition, at_rest, device, points }, number) {
  const color = colour(number);
  const name = [interpolate(gettext("Lead %s"), [lead]), condition, device].filter(Boolean).join(" · ");
  const symbol = SYMBOLS[number % SYMBOLS.length] + (at_rest ? "" : "-open");
  const thin = isCrowded() ? { thickness: 0.3, width: 0 } : {};
  return {
    name: plain(name),
    mode: "lines+markers",
    x: points.map((point) => point.at),
    y: points.map((point) => point.value),
    customdata: points.map((point) => point.url),
    hovertext: points.map(describe),
    hoverinfo: "text",
    error_y: { ...intervals(points, color), ...thin, visible: threshold !== null },
    line: { color, width: isCrowded() ? 0.5 : 2, dash: at_rest ? "solid" : "dot" },
    marker: { color, size: isCrowded() ? 5 : 10, symbol, line: { width: at_rest ? 0 : 2 } },
  };
}

/** A point under the threshold is not always well: its T wave may be inverted, or it may have risen. */
function outlines(flag, name, symbol, size, tone = "alert") {
  const points = everyPoint.filter((point) => point[flag]);
  const marks = {
    name,
    mode: "markers",
    x: points.map((point) => point.at),
    y: points.map((point) => point.value),
    hoverinfo: "skip",
    marker: { color: token(tone), size: isCrowded() ? size / 2 : size, symbol, line: { width: 1.5 } },
  };
  return points.length ? [marks] : [];
}

/** Left alone, Plotly spreads a single day's points over milliseconds. */
function timeRange() {
  const times = everyPoint.map((point) => point.time);
  const [first, last] = [Math.min(...times), Math.max(...times)];
  // A note from years before the first recording must not squeeze the points into a corner.
  const reach = Math.max(last - first, 30 * DAY_MS) / 2;
  const near = events.map(({ time }) => time).filter((time) => time > first - reach && time < last + reach);
  const [start, end] = [Math.min(first, ...near), Math.max(last, ...near)];
  const margin = Math.max(0.05 * (end - start), DAY_MS / 8);
  return [start - margin, end + margin];
}

function valueLayout() {
  if (threshold === null) {
    return { yaxis: axis([label, measure.unit].filter(Boolean).join(", ")), shapes: [], annotations: [] };
  }
  const bands = [...everyPoint, ...groups].flatMap(({ band }) => (band ? [{ low: band[0], high: band[1] }] : []));
  return symmetryLayout([...everyPoint, ...bands], threshold);
}

function markEvent(layout, { time, mark, text, low, height = low ? 0 : 1 }) {
  const x = asDate(time);
  const line = { color: token("line-strong"), width: 1, dash: low ? "solid" : "dot" };
  layout.shapes.push({ type: "line", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, line, layer: "below" });
  layout.annotations.push({
    x,
    y: height,
    yref: "paper",
    text: mark,
    hovertext: plain(text),
    showarrow: false,
    bgcolor: token("sunken"),
    bordercolor: token("line-strong"),
    borderpad: 2,
  });
}

function render() {
  const [start, end] = timeRange();
  const tickformatstops = [
    { dtickrange: [null, DAY_MS - 1], value: "%H:%M\n%-d %b %Y" },
    { dtickrange: [DAY_MS, null], value: "%-d %b\n%Y" },
  ];
  const xaxis = axis("", { type: "date", range: [start, end].map(asDate), tickformatstops, showgrid: false });
  const layout = { xaxis, showlegend: true, ...valueLayout() };
  for (const event of events) if (event.time >= start && event.time <= end) markEvent(layout, event);
  const restartTimes = restarts.map((restart) => asTime(restart.at));
  const traces = [
    ...groups.map(trace),
    ...groups.flatMap((group, number) =>
      bandTraces(group, { restarts: restartTimes, end, color: colour(number), isMain: number === 0, asDate }),
    ),
    ...outlines("is_older", gettext("Earlier algorithm"), "diamond-open", 19, "muted"),
    ...outlines("from_home", gettext("From home"), "pentagon-open", 17, "muted"),
    ...outlines("needs_attention", gettext("Needs attention"), "circle-open", 20),
    ...outlines("departs", gettext("Departs from the norm"), "square-open", 22),
  ];
  draw(element, traces, layout);
}

render();
onPoint(element, (url) => location.assign(url));
onAppearanceChange(render);
