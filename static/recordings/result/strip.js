// The ECG strip and its controls.

import { draw, token } from "../../site/plot.js";
import { calibrationMark, GUTTER_S, MM_PER_S, pixelsPerMm, ruled, verticalRange } from "./paper.js";
import { shading } from "./shading.js";
import { clock, reason, span } from "./wording.js";

const LABELS_PX = 22;
// The row of the beats' letters, above the paper, and each line of the episodes' names.
const LINE_PX = 16;
const LETTERS = {
  normal: ["N", "muted"],
  supraventricular: ["S", "atypical"],
  ventricular: ["V", "alert"],
  paced: ["P", "accent"],
  unknown: ["?", "muted"],
};
// In a fast run, a cycle that is nearer than this to the last label gets a dot instead.
const LABEL_WIDTH_PX = 90;
// With no calibration, the height that the beats are drawn to.
const UNCALIBRATED_HEIGHT_MM = 15;
const CAUSES = {
  gap: gettext("no signal"),
  flat: gettext("flat line"),
  noise: gettext("noise"),
  excluded: gettext("by a clinician"),
};

const element = document.getElementById("strip");
const position = document.getElementById("position");
const gain = document.getElementById("gain");
const trace = document.getElementById("trace");
const [earlier, later] = document.querySelectorAll("[data-turn]");

/** Return how many seconds fit: the speed is fixed, so a narrow screen shows fewer. */
export const stripLength = () => element.clientWidth / pixelsPerMm(element) / MM_PER_S - GUTTER_S;

// An unreadable recording has no cleaned trace, and so no switch.
const isCleaned = () => trace?.value === "cleaned";

const samples = (strip) => (isCleaned() ? strip.samples : strip.recorded);

/** Return the trace as it is drawn, for the calipers. */
export function stripTrace({ record, strip }) {
  if (!strip) return null;
  const ys = samples(strip);
  return { xs: ys.map((_, index) => strip.first_sample_s + index / record.rate_hz), ys };
}

/** Return what the corrections being made will do to a cycle, in a word. */
function intention(draft, { time_s }) {
  if (draft?.isExcluded(time_s)) return gettext("exclude");
  return draft?.isIncluded(time_s) ? gettext("include") : null;
}

function mmPerUnit({ record, strip }) {
  if (record.calibrated) return Number(gain.value);
  const spread = record.scale?.[0] ?? 2 * strip.recorded.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return UNCALIBRATED_HEIGHT_MM / (spread || 1);
}

function letters(cycles) {
  return cycles.map(({ kind, time_s }) => {
    const [text, colour] = LETTERS[kind];
    const font = { color: token(colour), size: 11, weight: 700 };
    return { name: "kind", text, font, x: time_s, yref: "paper", y: 1, yanchor: "bottom", showarrow: false };
  });
}

/** Name each episode where it comes into view. Kinds may overlap, so each has a line of its own. */
function episodeNames(episodes, start_s) {
  const kinds = [...new Set(episodes.map(({ kind }) => kind))];
  return episodes.map(({ kind, name, colour, start_s: from_s }) => {
    const label = { text: name, font: { color: token(colour), size: 11, weight: 700 }, bgcolor: token("paper") };
    const yshift = LINE_PX * (kinds.indexOf(kind) + 1);
    return { ...label, x: Math.max(from_s, start_s), xanchor: "left", yref: "paper", y: 0.02, yshift, showarrow: false };
  });
}

function marks({ record, strip, chosen, draft, place }, start_s, end_s) {
  // What is unreadable is marked below, with its cause.
  const episodes = strip.episodes.filter(({ kind }) => kind !== "unreadable");
  const shapes = shading(episodes, 0.08);
  const annotations = [...episodeNames(episodes, start_s), ...(record.has_kinds ? letters(strip.cycles) : [])];
  const band = (name, from_s, to_s, color, text, y) => {
    const [x0, x1] = [Math.max(from_s, start_s), Math.min(to_s, end_s)];
    if (x0 >= x1) return;
    const look = { fillcolor: color, opacity: 0.15, line: { width: 0 } };
    shapes.push({ name, type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, ...look });
    const label = { text, font: { color, size: 11, weight: 700 }, bgcolor: token("paper"), showarrow: false };
    annotations.push({ ...label, x: (x0 + x1) / 2, yref: "paper", y });
  };
  for (const { start_s: from_s, end_s: to_s, cause } of strip.rejected) {
    band("rejected", from_s, to_s, token("muted"), interpolate(gettext("left out: %s"), [CAUSES[cause] ?? cause]), 0.02);
  }
  for (const [from_s, to_s] of draft?.stretches ?? []) {
    band("draft", from_s, to_s, token("accent"), gettext("leave out"), 0.12);
  }
  if (place) {
    band("finding", place.start_s, place.end_s, token("chosen"), `▲ ${place.label}`, strip.rejected.length ? 0.14 : 0.01);
  }
  let labelled_s = -Infinity;
  for (const cycle of strip.cycles) {
    const [from_s, to_s] = cycle.bounds.map((sample) => sample / record.rate_hz);
    const leftOut = strip.rejected.some((part) => part.start_s <= cycle.time_s && cycle.time_s < part.end_s);
    const intended = intention(draft, cycle);
    if (cycle.index === chosen) band("chosen", from_s, to_s, token("chosen"), `▼ ${intended ?? reason(cycle)}`, 0.99);
    else if (intended) band("draft", from_s, to_s, token("accent"), intended, 0.99);
    else if (cycle.atypical && !leftOut) {
      const hasRoom = cycle.time_s - labelled_s >= LABEL_WIDTH_PX / pixelsPerMm(element) / MM_PER_S;
      if (hasRoom) labelled_s = cycle.time_s;
      band("atypical", from_s, to_s, token("atypical"), hasRoom ? reason(cycle) : "•", hasRoom ? 0.99 : 0.88);
    }
  }
  for (let second = Math.ceil(start_s); second < end_s - 0.15; second++) {
    annotations.push({ text: clock(second), x: second, yref: "paper", y: 0, yanchor: "top", showarrow: false });
  }
  return { shapes, annotations };
}

export function drawStrip(view) {
  const { record, strip } = view;
  const start_s = strip.start_s;
  const end_s = start_s + stripLength();
  const scale = mmPerUnit(view);
  const heights = samples(strip).map((value) => (value === null ? null : value * scale));
  const range = verticalRange([...heights.filter((mm) => mm !== null), record.calibrated ? scale : 0]);
  const line = { color: token("ink"), width: 1.4, simplify: false };
  const signal = { name: "signal", mode: "lines", x0: strip.first_sample_s, dx: 1 / record.rate_hz, y: heights, line };
  const top = record.has_kinds ? LINE_PX : 0;
  const height = top + (range[1] - range[0]) * pixelsPerMm(element) + LABELS_PX;
  element.style.height = `${height}px`;
  draw(element, record.calibrated ? [signal, calibrationMark(start_s, scale)] : [signal], {
    height,
    margin: { l: 0, r: 0, t: top, b: LABELS_PX, autoexpand: false },
    plot_bgcolor: token("paper"),
    hovermode: false,
    xaxis: ruled([start_s - GUTTER_S, end_s], 1 / MM_PER_S),
    yaxis: ruled(range, 1),
    ...marks(view, start_s, end_s),
  });
  showPosition(record, start_s, end_s);
}

function showPosition(record, start_s, end_s) {
  const shown = span({ start_s, end_s: Math.min(end_s, record.duration_s) });
  document.getElementById("strip-span").textContent = shown;
  const scale = record.calibrated
    ? interpolate(gettext("25 mm/s, %s mm/mV. The mark is 1 mV."), [gain.value])
    : gettext("25 mm/s. The file has no calibration, so the height has no scale.");
  const filters = isCleaned()
    ? gettext("Hum, drift and noise are filtered.")
    : interpolate(gettext("As recorded, drawn at %s Hz."), [Math.round(record.rate_hz)]);
  const kinds = record.has_kinds ? gettext("N normal, S supraventricular, V ventricular, P paced, ? unclassified.") : "";
  document.getElementById("strip-scale").textContent = `${scale} ${filters} ${kinds}`.trim();
  const latest_s = Math.max(0, record.duration_s - stripLength());
  Object.assign(position, { max: latest_s, value: start_s, hidden: latest_s === 0, ariaValueText: shown });
  earlier.disabled = start_s <= 0;
  later.disabled = start_s >= latest_s;
}

function nearest(cycles, time_s) {
  return cycles.toSorted((a, b) => Math.abs(a.time_s - time_s) - Math.abs(b.time_s - time_s))[0];
}

export function connectStrip(view, { choose, moveTo, centreOn }, redraw) {
  const turn = (pages) => moveTo(view.start_s + pages * Math.floor(stripLength() - 0.5));
  earlier.addEventListener("click", () => turn(-1));
  later.addEventListener("click", () => turn(1));
  position.addEventListener("input", () => moveTo(position.valueAsNumber));
  for (const control of [gain, trace]) control?.addEventListener("change", redraw);

  element.addEventListener("click", ({ clientX }) => {
    const mm = (clientX - element.getBoundingClientRect().left) / pixelsPerMm(element);
    const cycle = view.strip && nearest(view.strip.cycles, view.strip.start_s - GUTTER_S + mm / MM_PER_S);
    if (cycle) choose(cycle);
  });

  element.addEventListener("keydown", async (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || !view.strip) return;
    event.preventDefault();
    const find = (index) => view.strip.cycles.find((cycle) => cycle.index === index);
    const current = find(view.chosen);
    if (current && !find(current.index + step)) await centreOn(current.time_s + step);
    const next = current ? find(current.index + step) : view.strip.cycles.at(step > 0 ? 0 : -1);
    if (next) choose(next);
    else if (!current) turn(step);
  });
}
