// The generalised portraits. A chart's id names its curves.

import { axis, draw, onAppearanceChange, token } from "../site/plot.js";

const { curves, atypical, percents, start_s, rate_hz } = JSON.parse(document.getElementById("curves").textContent);
const TITLES = { dp1: `dP1/dt, 1/${gettext("s")}`, hilbert: "H[P1]" };
const time_s = curves.u1.map((_, sample) => start_s + sample / rate_hz);
const isAtypical = time_s.map((time) => atypical.some(([from, to]) => time >= from && time < to));
const title = (name) => TITLES[name] ?? name.toUpperCase();
const byId = (id) => document.getElementById(id);

function eye(degrees) {
  const angle = (degrees * Math.PI) / 180;
  return { x: 1.9 * Math.cos(angle), y: 1.9 * Math.sin(angle), z: 0.9 };
}

function drawPortrait(id) {
  const names = id.split("-");
  if (!byId(id) || !names.every((name) => curves[name])) return;
  const isSolid = names.length === 3;
  const perAxis = (suffix, value) => Object.fromEntries(names.map((name, n) => ["xyz"[n] + suffix, value(name)]));
  const loops = (name, wanted, line) => ({
    name,
    type: isSolid ? "scatter3d" : "scatter",
    mode: "lines",
    hoverinfo: "skip",
    line: { width: isSolid ? 2 : 1, ...line },
    ...perAxis("", (curve) => curves[curve].map((value, sample) => (isAtypical[sample] === wanted ? value : null))),
  });
  const traces = [loops(gettext("Typical"), false, { color: token("accent") })];
  if (atypical.length) traces.push(loops(gettext("Atypical"), true, { color: token("atypical"), dash: "dot" }));
  const solidAxis = (name) => ({ title: { text: title(name) }, gridcolor: token("line"), zeroline: false, nticks: 5 });
  const layout = isSolid
    ? {
        scene: { ...perAxis("axis", solidAxis), aspectmode: "cube", dragmode: "turntable", hovermode: false, camera: { eye: eye(45), center: { z: -0.2 } } },
        margin: { l: 0, r: 0, t: 0, b: 0 },
        uirevision: id,
      }
    : perAxis("axis", (name) => axis(title(name)));
  draw(byId(id), traces, { ...layout, showlegend: atypical.length > 0 });
}

function drawAll() {
  const marker = { color: token("accent") };
  const bars = { type: "bar", x: percents.map((_, n) => n + 1), y: percents, marker, hovertemplate: "%{y:.2f} %<extra></extra>" };
  draw(byId("spectrum"), [bars], { xaxis: axis(gettext("Component"), { dtick: 1 }), yaxis: axis(gettext("Energy, %")) });

  const look = { x: time_s, mode: "lines", hoverinfo: "skip", line: { ...marker, width: 1 } };
  const band = ([x0, x1]) => ({ type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, fillcolor: token("atypical"), opacity: 0.2, line: { width: 0 } });
  draw(byId("analytic"), [{ ...look, name: "envelope", y: curves.envelope }, { ...look, name: "phase", y: curves.phase, yaxis: "y2" }], {
    xaxis: axis(gettext("Time, s"), { anchor: "y2" }),
    yaxis: axis(gettext("Envelope"), { domain: [0.55, 1] }),
    yaxis2: axis(gettext("Phase, rad"), { domain: [0, 0.45] }),
    shapes: atypical.map(band),
  });
  ["u1-u2", "p1-p2", "p1-dp1", "p1-hilbert", "u1-u2-u3", "p1-p2-p3"].forEach(drawPortrait);
}

for (const slider of document.querySelectorAll("[data-turns]")) {
  slider.addEventListener("input", () => Plotly.relayout(slider.dataset.turns, { "scene.camera.eye": eye(slider.value) }));
}
drawAll();
onAppearanceChange(drawAll);
byId("portraits").setAttribute("aria-busy", "false");
