"""A measure over a person's recordings."""

from datetime import date, datetime, timedelta
from itertools import cycle
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from webapp.core.pdf import text
from webapp.core.pdf.document import WIDTH
from webapp.exchange.printing.plot import LEFT, Plot, Span, Ticks, around, label, sheet

HEIGHT = 58 * mm
# The shape tells groups apart on a grey printer.
SHAPES = ("FilledCircle", "FilledSquare", "FilledTriangle", "FilledDiamond", "FilledStarFive")
COLOURS = (text.ACCENT, HexColor("#c2570c"), HexColor("#7a35c9"), text.MUTED)
EPOCH = datetime(2000, 1, 1)


def trend(series: dict[str, Any], heading: str) -> list[Flowable]:
    """Draw what `history.trend.series` returns."""
    groups, threshold = series["groups"], series["threshold"]
    points = [point for group in groups for point in group["points"]]
    heights = [p[key] for p in points for key in ("value", "low", "high")] + [threshold]
    heights += [edge for group in groups for edge in group["band"] or ()]
    marks = [(_days(note["date"]), note["number"]) for note in series["notes"]]
    marks += [(_days(restart["at"]), _("restart")) for restart in series["restarts"]]
    if (change := series["version_change"]) and change["at"]:
        marks.append((_days(change["at"]), _("algorithm %s") % change["version"]))
    span = around([*(_days(point["at"]) for point in points), *(at for at, _words in marks)], 0.04)
    height = around((value for value in heights if value is not None), 0.12)
    title = series["measure"]["label"].replace("β_T", "βT")
    plot = Plot((WIDTH, HEIGHT), span, height, (_("Time of recording"), title), _dates(span))
    if band := groups[0]["band"]:
        restarts = [_days(restart["at"]) for restart in series["restarts"]]
        plot.shade((max([span[0], *restarts]), span[1]), band)
    if threshold is not None:
        plot.line(span, [threshold] * 2, text.ALERT, 0.8, [4, 2])
        plot.write(span[0], threshold, f" {threshold:g}", "start", text.ALERT)
    for at, words in marks:
        plot.line([at, at], height, text.MUTED, 0.6, [1, 2])
        plot.write(at, height[1], words)
    legend = []
    for group, shape, colour in zip(groups, cycle(SHAPES), cycle(COLOURS)):
        _draw(plot, group["points"], shape, colour)
        legend.append(_key(group, shape, colour))
    caption = text.listed(
        _("Bars are 95 % intervals, and the dashed threshold applies to lead I at rest"),
        band and _("the band is today’s personal norm for the first group"),
        series["unmeasured"] and _("recordings with no value: %s") % series["unmeasured"],
    )
    notes = [
        text.paragraph(
            f"({note['number']}) {text.day(date.fromisoformat(note['date']))}: {note['text']}"
        )
        for note in series["notes"]
    ]
    notes += [
        text.paragraph(
            _("Norm restarted from %s: %s")
            % (text.day(datetime.fromisoformat(r["at"])), r["reason"])
        )
        for r in series["restarts"]
    ]
    return [
        text.paragraph(heading, text.HEADING),
        plot.drawing,
        *legend,
        text.paragraph(caption, text.SMALL),
        *notes,
    ]


def _draw(plot: Plot, points: list[dict[str, Any]], shape: str, colour: Any) -> None:
    days = [_days(point["at"]) for point in points]
    if len(points) > 1:
        plot.line(days, [point["value"] for point in points], colour, 0.8)
    for at, point in zip(days, points, strict=True):
        if point["low"] is not None:
            plot.line([at, at], [point["low"], point["high"]], colour, 0.5)
        plot.drawing.add(_marker(plot.x(at), plot.y(point["value"]), shape, colour))


def _key(group: dict[str, Any], shape: str, colour: Any) -> Drawing:
    line = sheet(WIDTH, 3.6 * mm)
    line.add(_marker(LEFT + mm, 1.9 * mm, shape, colour))
    name = text.listed(_("Lead %s") % group["lead"], group["condition"], group["device"])
    line.add(label(LEFT + 4 * mm, mm, name, "start"))
    return line


def _marker(x: float, y: float, shape: str, colour: Any) -> Any:
    marker = makeMarker(shape, x=float(x), y=float(y), size=4)  # type: ignore[no-untyped-call]
    marker.fillColor = marker.strokeColor = colour
    return marker


def _days(wall_clock: str) -> float:
    return (datetime.fromisoformat(wall_clock) - EPOCH) / timedelta(days=1)


def _dates(span: Span) -> Ticks:
    is_short = span[1] - span[0] < 6
    moments = [(at, EPOCH + timedelta(days=at)) for at in np.linspace(*span, 13)[1::2]]
    return [(at, text.day(when) + (f", {when:%H:%M}" if is_short else "")) for at, when in moments]
