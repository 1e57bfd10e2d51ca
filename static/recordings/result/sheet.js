// The sheet of all leads. The server draws it; this turns its pages and lights a finding's leads.

import { latestOnly } from "../../site/server.js";
import { MM_PER_S } from "./paper.js";
import { connectSheetCalipers } from "./sheet_calipers.js";

const SHEET_S = 10;
// Signal before a finding's place, so that its beginning is seen.
const LEAD_IN_S = 2;
const LAYOUT_KEY = "sheet-layout";

const card = document.getElementById("sheet-card");
const sheet = document.getElementById("sheet");
const [layout, gain, position, back, forward] = ["layout", "gain", "position", "back", "forward"].map((name) =>
  document.getElementById(`sheet-${name}`),
);
const fetchSheet = latestOnly();
const drawn = () => sheet.firstElementChild.dataset;
const refreshCalipers = connectSheetCalipers(sheet, card.dataset.unit);
let wanted_s = Number(drawn().start);
// The dataset of the chosen finding's button.
let finding = null;

async function show(start_s) {
  wanted_s = Math.min(Math.max(0, Math.floor(start_s)), position?.max ?? 0);
  sheet.ariaBusy = "true";
  const query = new URLSearchParams({ at: wanted_s, layout: layout?.value ?? "", gain: gain?.value ?? "" });
  const html = await fetchSheet(`${card.dataset.url}?${query}`);
  if (!html) return;
  sheet.innerHTML = html;
  settle();
}

/** Bring all that surrounds the sheet into step with it. */
function settle() {
  const { start, span } = drawn();
  sheet.ariaBusy = "false";
  document.getElementById("sheet-span").textContent = span;
  if (position) {
    Object.assign(position, { value: start, ariaValueText: span });
    back.disabled = Number(start) <= 0;
    forward.disabled = Number(start) >= Number(position.max);
  }
  refreshCalipers();
  light();
}

function light() {
  if (!finding) return;
  const leads = JSON.parse(finding.leads);
  for (const each of document.querySelectorAll("[data-lead]")) each.classList.toggle("lit", leads.includes(each.dataset.lead));
  const labels = new Map(Array.from(sheet.querySelectorAll(".lit"), ({ dataset }) => [dataset.lead, dataset.label]));
  const names = leads.map((lead) => labels.get(lead) ?? lead).join(", ");
  document.getElementById("lit").textContent = names && interpolate(gettext("Marked: %s"), [names]);
  const { start, gutter } = drawn();
  const mm = (time_s) => Number(gutter) + MM_PER_S * Math.min(Math.max(0, time_s - start), SHEET_S);
  const [left, right] = hasMoment() ? [finding.start, finding.end].map(mm) : [0, 0];
  const place = sheet.querySelector(".place");
  place.setAttribute("x", left);
  place.setAttribute("width", right - left);
}

// A finding on a wave of certain leads is in every typical beat, so no moment is marked for it.
const hasMoment = () => finding.start !== undefined && finding.typical === undefined;

function choose(button) {
  finding = button.dataset;
  light();
  if (finding.start === undefined || !position) return;
  const [from_s, to_s] = [finding.start - wanted_s, finding.end - wanted_s];
  if (from_s < 0 || to_s > SHEET_S) show(finding.start - LEAD_IN_S);
}

/** A browser may be set to refuse storage, and the sheet must work without it. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

settle();
const remembered = withStorage((storage) => storage.getItem(LAYOUT_KEY));
if (layout && remembered !== layout.value && [...layout.options].some(({ value }) => value === remembered)) {
  layout.value = remembered;
  show(wanted_s);
}
layout?.addEventListener("change", () => withStorage((storage) => storage.setItem(LAYOUT_KEY, layout.value)));
for (const control of [layout, gain]) control?.addEventListener("change", () => show(wanted_s));
position?.addEventListener("input", () => show(position.valueAsNumber));
back?.addEventListener("click", () => show(wanted_s - SHEET_S));
forward?.addEventListener("click", () => show(wanted_s + SHEET_S));

const buttons = [...document.querySelectorAll("button.finding")];
for (const button of buttons) {
  button.addEventListener("click", () => {
    choose(button);
    card.scrollIntoView({ block: "nearest" });
  });
}
const urgent = buttons.find((button) => button.dataset.severity === "urgent");
if (urgent) choose(urgent);
