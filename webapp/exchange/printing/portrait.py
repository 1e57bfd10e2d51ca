"""The phase portrait and the averaged cycle, side by side."""

import numpy as np
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing, Group
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from webapp.core.pdf import text
from webapp.core.pdf.document import WIDTH
from webapp.ecg.recordings import charts
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_array
from webapp.exchange.printing.plot import Plot, around, sheet

SIZE = (WIDTH / 2, 56 * mm)
TYPICAL, ATYPICAL = HexColor("#b4c6ce"), HexColor("#c2570c")


def portrait(result: Result) -> list[Flowable]:
    count = result.report["evidence"]["averaged_count"]
    if not count:
        return []
    unit = _("mV") if result.report["calibrated"] else _("counts")
    both = sheet(WIDTH, SIZE[1])
    both.add(Group(*_loops(result, unit).contents))
    both.add(Group(*_averaged(result, unit).contents, transform=(1, 0, 0, 1, SIZE[0], 0)))
    caption = _(
        "Left: voltage against its speed; the large loop is QRS and the small one T. "
        "The bold line is the average of %s typical cycles, and dashed ones are atypical."
    )
    heading = text.paragraph(_("Phase portrait and averaged cycle"), text.HEADING)
    return [heading, both, text.paragraph(caption % count, text.SMALL)]


def _loops(result: Result, unit: str) -> Drawing:
    z, dz = read_array(result, "averaged")[1:3]
    loops = [
        (points[np.isfinite(points).all(axis=1)], cycle["atypical"])
        for cycle in charts.window(result, result.report["window"])["cycles"]
        for points in [np.array([cycle["z"], cycle["dz"]], float).T]
    ]
    every = np.concatenate([np.column_stack([z, dz]), *(points for points, _ in loops)])
    titles = f"z, {unit}", f"dz/dt, {unit}/{_('s')}"
    plot = Plot(SIZE, around(every[:, 0]), around(every[:, 1]), titles)
    for points, is_atypical in sorted(loops, key=lambda loop: loop[1]):
        if len(points) > 1:
            colour, dash = (ATYPICAL, [2, 1]) if is_atypical else (TYPICAL, None)
            plot.line(points[:, 0], points[:, 1], colour, 0.35, dash)
    plot.line(z, dz, text.ACCENT, 1.2)
    return plot.drawing


def _averaged(result: Result, unit: str) -> Drawing:
    time_s, z = read_array(result, "averaged")[:2]
    titles = _("Time from the beat, ms"), f"z, {unit}"
    plot = Plot(SIZE, around(1000 * time_s, 0.01), around(z, 0.1), titles)
    marks = result.report["evidence"]["boundaries"] or {}
    for wave in ("p", "qrs", "t"):
        onset_s, offset_s = marks.get(f"{wave}_onset_s"), marks.get(f"{wave}_offset_s")
        if onset_s is not None and offset_s is not None:
            plot.shade((1000 * onset_s, 1000 * offset_s), plot.y_span)
            plot.write(500 * (onset_s + offset_s), plot.y_span[0], wave.upper())
    plot.line(1000 * time_s, z, text.ACCENT, 1.2)
    return plot.drawing
