"""ECG paper at its true size: the grid, the calibration mark and the trace."""

from typing import Any

import numpy as np
from reportlab.graphics.shapes import Drawing, Line
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm

from analysis.signals.arrays import Floats
from webapp.core.pdf import text
from webapp.ecg.recordings.paper import MM_PER_MV
from webapp.exchange.printing.plot import stroke

UNCALIBRATED_HEIGHT_MM = 15
FINE, BOLD = HexColor("#f9e3e2"), HexColor("#eeb4b1")


def rule(drawing: Drawing, bottom: float) -> None:
    """Rule the drawing in millimetres, from this height to its top."""
    right, top = drawing.width, drawing.height
    for step, colour in ((1, FINE), (5, BOLD)):
        look: Any = {"strokeColor": colour, "strokeWidth": 0.3}
        for across in range(0, round(right / mm) + 1, step):
            drawing.add(Line(across * mm, bottom, across * mm, top, **look))
        for up in range(0, round((top - bottom) / mm) + 1, step):
            drawing.add(Line(0, bottom + up * mm, right, bottom + up * mm, **look))


def calibrate(drawing: Drawing, zero: float) -> None:
    """Draw the mark of 1 mV and 0.2 s."""
    mark = np.array([(1, 0), (2.5, 0), (2.5, 1), (7.5, 1), (7.5, 0), (9, 0)])
    drawing.add(stroke(mark[:, 0] * mm, zero + mark[:, 1] * MM_PER_MV * mm, text.INK, 0.7))


def trace(drawing: Drawing, x: Floats, y: Floats, colour: Any = text.INK) -> None:
    """Lift the pen where a sample is missing."""
    edges = np.flatnonzero(np.diff(np.isfinite(y), prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2):
        if stop - start > 1:
            drawing.add(stroke(x[start:stop], y[start:stop], colour, 0.6))
