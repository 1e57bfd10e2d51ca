// The live page: holds the session's state and its trace, and keeps the figures and drawings current.

import { ADVICE } from "./advice.js";
import { follow } from "./link.js";
import { drawPortrait } from "./portrait.js";
import { JUDGED_S, judge } from "./quality.js";
import { median, pieces, quantile } from "./series.js";
import { drawSweep } from "./sweep.js";
import { Trace } from "./trace.js";

const READ_EVERY_MS = 250;
// Smooth enough at 25 mm/s, and it spares a computer with no graphics card.
const DRAW_EVERY_MS = 45;
// A loop of the portrait lasts 0.1 s, too fast for the eye, so drawing more often gains nothing.
const PORTRAIT_EVERY_MS = 200;
const SILENT_MS = 2000;
// Frames come in steps. The pen trails them by about this much, and so moves evenly.
const PEN_LAG_MS = 120;
const TALLEST_WAVE_MM = 24;

const element = (id) => document.getElementById(id);
let state = null;
let trace = null;
const early = [];
let isLinked = true;
let heardAt = performance.now();
let gain = 10;

function onState(next) {
  if (!next.open) return location.reload();
  [state, isLinked] = [next, true];
  if (state.lead && !trace) {
    trace = new Trace(state.lead);
    early.splice(0).forEach(onFrame);
  }
}

function onFrame(frame) {
  heardAt = performance.now();
  if (trace) trace.put(frame);
  else early.push(frame);
}

/** Return the key of the advice, and the heart rate only if it is current. */
function assess() {
  if (!isLinked) return { quality: "unlinked" };
  if (state?.trouble) return { quality: "trouble" };
  const isSilent = performance.now() - heardAt > SILENT_MS;
  if (state && isSilent && (trace?.length || !state.online)) return { quality: "silent" };
  if (state?.stopping) return { quality: "stopping" };
  if (state?.lead_off) return { quality: "off" };
  return trace?.length ? judge(trace.recent(JUDGED_S), trace.rateHz) : { quality: "starting" };
}

function say(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

function read() {
  const { quality, bpm } = assess();
  const [tone, name, advice] = ADVICE[quality];
  element("live").dataset.quality = quality;
  element("quality").className = `status ${tone}`;
  say("quality", name);
  say("advice", advice || state.trouble);
  say("rate", bpm ? String(Math.round(bpm)) : "—");
  if (!trace) return;
  const doneS = trace.length / trace.rateHz;
  const leftS = Math.max(0, Math.ceil(state.length_s - doneS));
  say("left", `${Math.floor(leftS / 60)}:${String(leftS % 60).padStart(2, "0")}`);
  element("progress").value = doneS;
  chooseGain();
}

/** Keep to the standard gain if the waves fit. An uncalibrated lead gets a power of two, which seldom changes. */
function chooseGain() {
  const heights = pieces(trace.level(JUDGED_S).map(Math.abs), trace.rateHz * 1.5);
  const fitting = TALLEST_WAVE_MM / median(heights.map((piece) => quantile(piece, 1)));
  if (trace.calibrated) gain = fitting < 10 ? 5 : 10;
  else if (Number.isFinite(fitting) && !(gain <= fitting && gain > fitting / 3)) gain = 2 ** Math.floor(Math.log2(fitting));
  const scale = trace.calibrated ? interpolate(gettext("%s mm/mV"), [gain]) : gettext("uncalibrated");
  say("scale", interpolate(gettext("Lead %s · 25 mm/s · %s"), [state.lead.name, scale]));
}

function draw(now, before = 0, pen = 0) {
  if (now - before < DRAW_EVERY_MS) return requestAnimationFrame((then) => draw(then, before, pen));
  const next = pen + ((trace?.length ?? 0) - pen) * Math.min(1, (now - before) / PEN_LAG_MS);
  drawSweep(element("sweep"), trace, Math.round(next), gain);
  const isPortraitDue = Math.floor(now / PORTRAIT_EVERY_MS) > Math.floor(before / PORTRAIT_EVERY_MS);
  if (isPortraitDue && element("portrait")) drawPortrait(element("portrait"), trace, Math.round(next));
  requestAnimationFrame((then) => draw(then, now, next));
}

follow(element("live").dataset.socket, { onState, onFrame, onLost: () => (isLinked = false) });
setInterval(read, READ_EVERY_MS);
requestAnimationFrame(draw);
