// The list of findings: choosing one shows its place in the strip.

import { stripLength } from "./strip.js";

// Signal before a place that is too long for the strip, so that its beginning is seen.
const LEAD_IN_S = 1;

const buttons = [...document.querySelectorAll("button.finding")];

function placeOf(button) {
  const { start, end, label, typical, leads } = button.dataset;
  if (start === undefined) return null;
  // A wave that is abnormal in other leads must not be marked in this one.
  const { shownLead } = document.getElementById("strip-card").dataset;
  if (shownLead && typical !== undefined && !JSON.parse(leads).includes(shownLead)) return null;
  return { start_s: Number(start), end_s: Number(end), label };
}

/** Return where the strip must start to show a place. */
export function startFor({ start_s, end_s }) {
  const spare_s = stripLength() - (end_s - start_s);
  return start_s - (spare_s > 0 ? spare_s / 2 : LEAD_IN_S);
}

function press(chosen) {
  for (const button of buttons) button.ariaPressed = String(button === chosen);
  return chosen ? placeOf(chosen) : null;
}

export const releaseFindings = () => press(null);

/** Return the place that the page opens on: the first urgent finding's, if there is one. */
export function connectFindings({ showPlace }) {
  for (const button of buttons) {
    button.addEventListener("click", async () => {
      await showPlace(press(button));
      // A page with a sheet shows the finding there.
      if (!document.getElementById("sheet")) document.getElementById("strip").scrollIntoView({ block: "nearest" });
    });
  }
  return press(buttons.find((button) => button.dataset.severity === "urgent"));
}
