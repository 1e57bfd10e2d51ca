// Averaged cycles and their portraits, overlaid on one scale.

import { around, axis, draw, onAppearanceChange, plain, token } from "../site/plot.js";

// The dash tells the lines apart where colour cannot.
const LOOKS = [["accent", "dash"], ["atypical", "solid"], ["chosen", "dot"]];

const { calibrated, cycles } = JSON.parse(document.getElementById("overlay-data").textContent);
const unit = calibrated ? gettext("mV") : gettext("cycle heights");
const zoom = document.getElementById("zoom-t");

function traces(x, y) {
  return cycles.map((cycle) => {
    const [colour, dash] = LOOKS[cycle.place];
    const line = { color: token(colour), dash, width: 2, shape: "spline" };
    return { name: plain(cycle.name), mode: "lines", x: cycle[x], y: cycle[y], line, hoverinfo: "x+y" };
  });
}

function range(name) {
  if (!zoom.checked) return around(cycles.flatMap((cycle) => cycle[name]), 0.05);
  const afterQrs = (cycle) => cycle[name].filter((_, i) => cycle.time_ms[i] > 1000 * (cycle.qrs_offset_s ?? 0.08) + 20);
  return around(cycles.flatMap(afterQrs), 0.3);
}

function drawAll() {
  draw(document.getElementById("cycles"), traces("time_ms", "z"), {
    xaxis: axis(gettext("Time from the beat, ms")),
    yaxis: axis(`z, ${unit}`),
    showlegend: true,
  });
  draw(document.getElementById("portraits"), traces("z", "dz"), {
    xaxis: axis(`z, ${unit}`, range("z")),
    yaxis: axis(`dz/dt, ${unit}/${gettext("s")}`, range("dz")),
    showlegend: true,
  });
}

drawAll();
zoom.addEventListener("change", drawAll);
onAppearanceChange(drawAll);
