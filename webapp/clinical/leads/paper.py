"""The leads on ECG paper, as SVG paths in millimetres."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.signals.arrays import Floats
from analysis.signals.leads import STANDARD_LEADS

SHEET_S = 10
MM_PER_S = 25
MM_PER_MV = 10
ROW_MM = 30
# Left of the traces, for the calibration mark.
GUTTER_MM = 10
# With fewer standard leads than this, each lead gets a whole row.
FEWEST_FOR_COLUMNS = 7


def sheet(summary: dict[str, Any], signals: Floats) -> dict[str, Any]:
    """Lay out three rows of four leads, then a rhythm strip, then any other leads."""
    leads, rate_hz = summary["leads"], summary["rate_hz"]
    gain: float = MM_PER_MV
    if not summary["calibrated"]:
        gain /= np.abs(np.nan_to_num(signals)).max() or 1
    traces, rows = [], _rows([lead["name"] for lead in leads])
    for row, cells in enumerate(rows):
        zero_mm, cell_s = ROW_MM * row + 20, SHEET_S / len(cells)
        for column, (name, index) in enumerate(cells):
            at = np.arange(round(column * cell_s * rate_hz), round((column + 1) * cell_s * rate_hz))
            at, path = at[at < signals.shape[1]], ""
            if index is None:
                name = _("%s (not available)") % name
            else:
                path = _path(
                    GUTTER_MM + at / rate_hz * MM_PER_S, zero_mm - gain * signals[index, at]
                )
                name = _("%s (derived)") % name if leads[index]["is_derived"] else name
            left_mm = round(GUTTER_MM + column * cell_s * MM_PER_S) + 1
            traces.append({"name": name, "path": path, "x": left_mm, "y": zero_mm - 14})
    pulses = (f"M1 {ROW_MM * row + 20}h2v-{MM_PER_MV}h5v{MM_PER_MV}h1" for row in range(len(rows)))
    return {
        "traces": traces,
        "calibration": "".join(pulses) if summary["calibrated"] else "",
        "width": GUTTER_MM + SHEET_S * MM_PER_S,
        "height": ROW_MM * len(rows) + 5,
    }


def _rows(names: list[str]) -> list[list[tuple[str, int | None]]]:
    standard = {name: names.index(name) for name in STANDARD_LEADS if name in names}
    if len(standard) < FEWEST_FOR_COLUMNS:
        return [[(name, index)] for index, name in enumerate(names)]
    columns = [[(name, standard.get(name)) for name in STANDARD_LEADS[row::3]] for row in range(3)]
    others = [index for index in range(len(names)) if index not in standard.values()]
    for index in (standard.get("II", 0), *others):
        columns.append([(names[index], index)])
    return columns


def _path(x_mm: Floats, y_mm: Floats) -> str:
    known = np.isfinite(y_mm)
    follows = np.r_[False, known][:-1]
    points = zip(follows[known].tolist(), x_mm[known].tolist(), y_mm[known].tolist(), strict=True)
    return "".join(f"{'L' if joined else 'M'}{x:.1f} {y:.2f}" for joined, x, y in points)
