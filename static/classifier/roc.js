// The ROC curve of each class against the rest.

import { axis, draw, onAppearanceChange, plain, token } from "../site/plot.js";

const COLOURS = ["accent", "atypical", "chosen", "ink"];
const DASHES = ["solid", "dash", "dashdot", "longdash", "dot"];
const SHARE = { range: [-0.02, 1.02], tickformat: ".0%" };

const { classes, curves } = JSON.parse(document.getElementById("curves").textContent);

function show() {
  const traces = curves.map((curve, at) => ({
    name: `${plain(classes[at].name)} · AUC ${curve.auc.toFixed(2)}`,
    x: curve.false_positive_rate,
    y: curve.sensitivity,
    mode: "lines",
    // With two classes, one curve is the other's mirror image.
    visible: curves.length > 2 || at === 0,
    line: { color: token(COLOURS[at % COLOURS.length]), dash: DASHES[at % DASHES.length], width: 2.5 },
  }));
  const chance = { type: "line", x0: 0, y0: 0, x1: 1, y1: 1, line: { color: token("line-strong"), width: 1, dash: "dot" } };
  draw(document.getElementById("roc"), traces, {
    xaxis: axis(gettext("False positives (1 − specificity)"), SHARE),
    yaxis: axis(gettext("Sensitivity"), SHARE),
    shapes: [chance],
    showlegend: true,
  });
}

show();
onAppearanceChange(show);
