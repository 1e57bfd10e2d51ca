// The recording page's charts, fed from one outcome that holds the whole signal.

import { drawAveraged } from "../recordings/result/averaged.js";
import { connectCalipers } from "../recordings/result/calipers.js";
import { drawPortrait } from "../recordings/result/portrait.js";
import { connectStrip, drawStrip, stripLength, stripTrace } from "../recordings/result/strip.js";
import { describe, unit } from "../recordings/result/wording.js";
import { onAppearanceChange } from "../site/plot.js";

const byId = (id) => document.getElementById(id);
const view = { record: null, start_s: 0, strip: null, window: null, chosen: null };
const actions = { choose, moveTo, centreOn: (time_s) => moveTo(time_s - stripLength() / 2) };
const trace = () => stripTrace(view);
const placeCalipers = connectCalipers(byId("strip"), { msPerUnit: 1000, unit: unit({ calibrated: true }), trace });
let outcome = null;

function choose({ index, time_s }) {
  view.chosen = index;
  if (time_s < view.start_s || time_s > view.start_s + stripLength() - 0.3) actions.centreOn(time_s);
  drawAll();
}

function moveTo(start_s) {
  const { record, cycles, samples, recorded } = outcome;
  // Start on a bold grid line of the ECG paper.
  view.start_s = Math.ceil(5 * Math.max(0, Math.min(start_s, record.duration_s - stripLength())) - 1e-6) / 5;
  const [first, stop] = [0, stripLength()].map((offset_s) => Math.round((view.start_s + offset_s) * record.rate_hz));
  view.strip = {
    start_s: view.start_s,
    first_sample_s: first / record.rate_hz,
    samples: samples.slice(first, stop),
    recorded: recorded.slice(first, stop),
    cycles: cycles.filter(({ bounds }) => bounds[1] > first && bounds[0] < stop),
    rejected: record.rejected,
    episodes: record.episodes.filter(({ start_s, end_s }) => end_s > view.start_s && start_s < stop / record.rate_hz),
  };
  drawStrip(view);
  placeCalipers();
}

function drawAll() {
  byId("signal").hidden = !view.record;
  byId("cycle-charts").hidden = !view.record?.averaged;
  if (!view.record) return;
  moveTo(view.start_s);
  byId("chosen").textContent = view.chosen === null ? "" : describe(outcome.cycles[view.chosen]);
  if (!view.record.averaged) return;
  drawPortrait(view, actions);
  drawAveraged(view.record);
}

export function showCharts(latest) {
  outcome = latest;
  const window = { number: 0, ...outcome.record?.windows[0], cycles: outcome.cycles };
  Object.assign(view, { record: outcome.record, window, chosen: null });
  drawAll();
}

// The noise that was asked for should be seen.
byId("trace").value = "recorded";
connectStrip(view, actions, () => moveTo(view.start_s));
for (const id of ["zoom-t", "show-mean"]) byId(id).addEventListener("change", drawAll);
onAppearanceChange(drawAll);
