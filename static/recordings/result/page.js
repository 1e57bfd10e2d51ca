// The recording page. It holds what is in view and which cycle is chosen; the charts only draw.

import { isPrinting, onAppearanceChange } from "../../site/plot.js";
import { latestOnly, request } from "../../site/server.js";
import { connectList, markInList } from "./atypical.js";
import { drawAveraged } from "./averaged.js";
import { connectCalipers } from "./calipers.js";
import { drawCourse } from "./course.js";
import { drawDistances } from "./distances.js";
import { connectEpisodes } from "./episodes.js";
import { connectFamilies } from "./families.js";
import { connectFindings, startFor } from "./findings.js";
import { connectFolds } from "./folds.js";
import { drawPortrait } from "./portrait.js";
import { drawRhythm } from "./rhythm.js";
import { connectStrip, drawStrip, stripLength, stripTrace } from "./strip.js";
import { clock, describe, span, unit } from "./wording.js";

const root = document.getElementById("result");
const url = root.dataset.url;
const has = (id) => document.getElementById(id) !== null;
const [fetchStrip, fetchWindow, fetchRhythm] = [latestOnly(), latestOnly(), latestOnly()];

const record = await request(url);
const view = { record, start_s: 0, strip: null, window: null, rhythm: null, chosen: null, place: null };
const actions = { choose, moveTo, showPlace, centreOn: (time_s) => moveTo(time_s - stripLength() / 2) };
const chosenInStrip = () => view.strip.cycles.find(({ index }) => index === view.chosen);
// What lies over the charts, and must be put in place again after each drawing.
const overlays = [];
let moves = 0;
let chosenAsDrawn = null;

/** Mark a cycle everywhere, and bring it into view. */
async function choose({ index, time_s }) {
  view.chosen = index;
  const inView = time_s > view.start_s + 0.3 && time_s < view.start_s + stripLength() - 0.3;
  await moveTo(inView ? view.start_s : time_s - stripLength() / 2, time_s);
}

/** Mark a finding's place in the strip, if it has one, and bring it into view. */
async function showPlace(place) {
  Object.assign(view, { place, chosen: null });
  if (!place) return moveTo(view.start_s);
  await moveTo(startFor(place), place.start_s);
  const said = interpolate(gettext("Marked at %s: %s"), [clock(place.start_s), place.label]);
  if (view.place === place && view.chosen === null) document.getElementById("chosen").textContent = said;
}

/** Show the strip from `start_s`, and the window that holds `focus_s`. */
async function moveTo(start_s, focus_s = start_s + stripLength() / 2) {
  const move = ++moves;
  root.ariaBusy = "true";
  // Start on a bold grid line of the ECG paper.
  const latest_s = Math.max(0, record.duration_s - stripLength());
  view.start_s = Math.ceil(Math.min(Math.max(0, start_s), latest_s) * 5 - 1e-6) / 5;
  const [strip, window, rhythm] = await Promise.all([
    fetchStrip(`${url}strip/?at=${view.start_s}&length=${stripLength()}`),
    windowAt(focus_s),
    rhythmAt(focus_s),
  ]);
  if (move !== moves) return;
  root.ariaBusy = "false";
  // All or nothing, so that the charts never show different parts of the recording.
  if (!strip || (has("portrait") && !window)) return;
  const changed = { window: window !== view.window, rhythm: rhythm !== view.rhythm };
  Object.assign(view, { strip, window, rhythm });
  drawLinked(changed);
}

function windowAt(time_s) {
  if (!has("portrait")) return null;
  const number = Math.max(0, record.windows.findLastIndex((window) => window.start_s <= time_s));
  return view.window?.number === number ? view.window : fetchWindow(`${url}windows/${number}/`);
}

function rhythmAt(time_s) {
  if (!has("rhythmogram")) return null;
  const at_s = Math.min(Math.max(0, time_s), record.duration_s);
  const held = view.rhythm && view.rhythm.start_s <= at_s && at_s <= view.rhythm.end_s;
  return held ? view.rhythm : fetchRhythm(`${url}rhythm/?at=${at_s}`);
}

function drawLinked(changed) {
  drawStrip(view);
  if (view.window && (changed.window || view.chosen !== chosenAsDrawn)) {
    drawPortrait(view, actions);
    drawDistances(view, actions);
  }
  if (view.window && changed.window && record.windows.length > 1) {
    if (has("course")) drawCourse(view, actions);
    for (const label of document.querySelectorAll("[data-window-span]")) label.textContent = span(view.window);
  }
  if (view.rhythm && changed.rhythm) drawRhythm(view, actions);
  if (view.chosen !== chosenAsDrawn) {
    const cycle = chosenInStrip();
    document.getElementById("chosen").textContent = cycle ? describe(cycle) : "";
    if (cycle && has("atypical")) markInList(cycle);
  }
  chosenAsDrawn = view.chosen;
  for (const place of overlays) place();
}

async function connectOverlays() {
  const calipers = (id, msPerUnit, trace) =>
    overlays.push(connectCalipers(document.getElementById(id), { msPerUnit, unit: unit(record), trace }));
  calipers("strip", 1000, () => stripTrace(view));
  if (has("averaged")) {
    const cycle = { xs: record.averaged.time_s.map((time_s) => 1000 * time_s), ys: record.averaged.z };
    calipers("averaged", 1, () => cycle);
  }
  if (!has("correction")) return;
  const { connectCorrections } = await import("./correct.js");
  overlays.push(connectCorrections(view, actions, () => view.strip && drawLinked({})));
}

function drawEverything() {
  if (record.averaged) drawAveraged(record);
  if (view.strip) drawLinked({ window: true, rhythm: true });
}

if (record) {
  connectStrip(view, actions, () => view.strip && drawLinked({}));
  document.getElementById("zoom-t")?.addEventListener("change", () => view.window && drawPortrait(view, actions));
  document.getElementById("show-mean")?.addEventListener("change", drawEverything);
  connectFolds(drawEverything);
  onAppearanceChange(() => {
    drawEverything();
    if (!view.strip || isPrinting() || stripLength() === view.strip.length_s) return;
    const cycle = chosenInStrip();
    if (cycle) choose(cycle);
    else moveTo(view.start_s);
  });
  drawEverything();
  await connectOverlays();
  if (has("atypical")) await connectList(url, actions);
  if (has("episodes")) connectEpisodes(url, actions);
  if (has("families")) connectFamilies(url, actions);
  const urgent = connectFindings(actions);
  await (urgent ? showPlace(urgent) : moveTo(record.windows[record.window]?.start_s ?? 0));
}
