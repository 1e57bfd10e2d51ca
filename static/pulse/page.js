// The ECG–pulse page: both traces, their portrait, and its outline rebuilt from M descriptors.

import { around, axis, draw, onAppearanceChange, onPoint, plain, token } from "../site/plot.js";

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("pulse-data").textContent);
const [count, start] = [element("descriptor-count"), element("traces-start")];
const counts = data.errors.map((_, i) => i + 1);
// The time scale of the traces.
const SECOND_PX = 110;

const curve = (points, name, colour, line = {}) => ({
  ...points,
  name,
  mode: "lines",
  line: { color: token(colour), width: 2, ...line },
  hoverinfo: "skip",
});

function plane() {
  const ticks = { dtick: 0.25 };
  return {
    xaxis: axis(gettext("ECG, beat heights"), { ...ticks, ...around(data.outline.x, 0.2) }),
    yaxis: axis(gettext("Pulse wave, beat heights"), { ...ticks, ...around(data.outline.y, 0.15) }),
    showlegend: true,
  };
}

function drawPortrait() {
  const loops = (samples) => data.kept_bounds.flatMap(([from, to]) => [...samples.slice(from, to + 1), null]);
  const beats = curve({ x: loops(data.ecg), y: loops(data.pulse), opacity: 0.6 }, gettext("Beats"), "typical", { width: 1 });
  draw(element("pulse-portrait"), [beats, curve(data.outline, gettext("Outline"), "ink")], plane());
}

function drawErrors(m) {
  const point = (at, marker) => ({ x: [at], y: [data.errors[at - 1]], mode: "markers", marker, hoverinfo: "skip" });
  const all = { ...curve({ x: counts, y: data.errors, customdata: counts }, "", "accent"), hoverinfo: "x+y" };
  const elbow = { x: data.elbow, y: data.errors[data.elbow - 1], ax: 40, ay: -36, standoff: 6, arrowhead: 0, arrowwidth: 1 };
  draw(element("pulse-errors"), [all, point(m, { color: token("atypical"), size: 10 })], {
    xaxis: axis(gettext("Descriptors, M"), { range: [0, counts.length + 1] }),
    yaxis: axis(gettext("Error, % of a beat’s height"), { rangemode: "tozero" }),
    annotations: [{ ...elbow, arrowcolor: token("muted"), text: interpolate(gettext("Elbow: %s"), [data.elbow]) }],
  });
}

function drawMagnitudes(m) {
  const marker = {
    color: counts.map((each) => token(each <= m ? "accent" : "surface")),
    line: { color: token("accent"), width: 1 },
  };
  draw(element("pulse-magnitudes"), [{ type: "bar", x: data.turns, y: data.magnitudes, marker, hoverinfo: "x+y" }], {
    xaxis: axis(gettext("Turns along the outline")),
    yaxis: axis(gettext("Radius, % of a beat’s height")),
  });
}

function drawDescriptors() {
  const m = count.valueAsNumber;
  const outline = curve(data.outline, gettext("Outline"), "ink", { width: 1.5, dash: "dot" });
  draw(element("pulse-rebuilt"), [outline, curve(data.rebuilt[m - 1], `M = ${m}`, "atypical")], plane());
  drawErrors(m);
  drawMagnitudes(m);
  const sentence = gettext("M = %s: the error is %s % of a beat’s height.");
  element("rebuilt-error").textContent = interpolate(sentence, [m, data.errors[m - 1].toFixed(1)]);
}

function drawTraces() {
  const chart = element("pulse-traces");
  const lengthS = data.end_s - data.start_s;
  const shownS = Math.min(lengthS, Math.max(3, Math.round(chart.clientWidth / SECOND_PX)));
  start.max = Math.ceil(lengthS - shownS);
  start.disabled = shownS === lengthS;
  const fromS = Math.min(start.valueAsNumber, lengthS - shownS);
  const [first, last] = [fromS, fromS + shownS].map((s) => Math.round(s * data.rate_hz));
  const timeS = (sample) => data.start_s + sample / data.rate_hz;
  const part = (samples) => ({ x0: timeS(first), dx: 1 / data.rate_hz, y: samples.slice(first, last) });
  const shade = { type: "rect", yref: "paper", y0: 0, y1: 1, layer: "below", line: { width: 0 }, fillcolor: token("caution-soft") };
  const traces = [
    { ...curve(part(data.ecg), "", "ink", { width: 1.25 }), yaxis: "y2" },
    curve(part(data.pulse), "", "accent", { width: 1.5 }),
  ];
  draw(chart, traces, {
    xaxis: axis(gettext("Time, s"), { range: [timeS(first), timeS(last)] }),
    yaxis: axis(interpolate(gettext("%s, beat heights"), [plain(data.pulse_name)]), { domain: [0, 0.47] }),
    yaxis2: axis(interpolate(gettext("%s, beat heights"), [plain(data.lead)]), { domain: [0.53, 1] }),
    shapes: data.stray_bounds.map(([from, to]) => ({ ...shade, x0: timeS(from), x1: timeS(to) })),
  });
}

function choose(m) {
  count.value = m;
  drawDescriptors();
}

function drawAll() {
  drawPortrait();
  drawDescriptors();
  drawTraces();
}

/** Return the second at which the longest run of kept beats begins. */
function cleanestS() {
  let [best, run] = [[0, 0], [0, 0]];
  for (const [from, to] of data.kept_bounds) {
    run = [from === run[1] ? run[0] : from, to];
    if (run[1] - run[0] > best[1] - best[0]) best = run;
  }
  return Math.round(best[0] / data.rate_hz);
}

start.value = cleanestS();
drawAll();
element("two-signals").ariaBusy = "false";
count.addEventListener("input", drawDescriptors);
start.addEventListener("input", drawTraces);
element("to-elbow").addEventListener("click", () => choose(data.elbow));
onPoint(element("pulse-errors"), choose);
onAppearanceChange(drawAll);
