"""A pair of axes to draw on, as vectors."""

from collections.abc import Iterable, Sequence
from math import ceil, floor, log10
from typing import Any

import numpy as np
from reportlab.graphics.shapes import Drawing, Group, PolyLine, Rect, String
from reportlab.lib.units import mm

from webapp.core.pdf import text

Span = tuple[float, float]
Ticks = Sequence[tuple[float, str]]
LEFT, BELOW, ABOVE, RIGHT = 12 * mm, 9 * mm, 2 * mm, 3 * mm


def sheet(width: float, height: float) -> Drawing:
    return Drawing(width, height, initialFontName=text.REGULAR)


def label(
    x: float, y: float, words: object, anchor: Any = "middle", colour: Any = text.MUTED
) -> String:
    words = text.printable(words)
    return String(
        x, y, words, fontName=text.REGULAR, fontSize=7.5, fillColor=colour, textAnchor=anchor
    )


def stroke(
    x: Any, y: Any, colour: Any, width: float, dash: Sequence[float] | None = None
) -> PolyLine:
    points = np.column_stack([x, y]).ravel().tolist()
    return PolyLine(
        points, strokeColor=colour, strokeWidth=width, strokeDashArray=dash or (), strokeLineJoin=1
    )


def around(values: Iterable[float], spare: float = 0.06) -> Span:
    known = list(values)
    low, high = min(known), max(known)
    room = spare * (high - low) or 1
    return low - room, high + room


def round_ticks(span: Span) -> Ticks:
    """Return at most seven round values within the span."""
    least = (span[1] - span[0]) / 6
    power = 10.0 ** floor(log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    values = [n * step for n in range(ceil(span[0] / step), floor(span[1] / step) + 1)]
    return [(value, f"{value:g}".replace("-", "−")) for value in values]


class Plot:
    def __init__(
        self, size: Span, x: Span, y: Span, titles: tuple[str, str], x_ticks: Ticks = ()
    ) -> None:
        self.drawing = sheet(*size)
        self.x_span, self.y_span = x, y
        self._right, self._top = size[0] - RIGHT, size[1] - ABOVE
        for value, words in x_ticks or round_ticks(x):
            self.line([value, value], y, text.LINE, 0.4)
            self.drawing.add(label(self.x(value), BELOW - 3.2 * mm, words))
        for value, words in round_ticks(y):
            self.line(x, [value, value], text.LINE, 0.4)
            self.drawing.add(label(LEFT - mm, self.y(value) - 2.5, words, "end"))
        self.drawing.add(label((LEFT + self._right) / 2, 1.5 * mm, titles[0]))
        upright = (0, 1, -1, 0, 3 * mm, (BELOW + self._top) / 2)
        self.drawing.add(Group(label(0, 0, titles[1]), transform=upright))

    def x(self, values: Any) -> Any:
        return np.interp(values, self.x_span, (LEFT, self._right))

    def y(self, values: Any) -> Any:
        return np.interp(values, self.y_span, (BELOW, self._top))

    def line(
        self, x: Any, y: Any, colour: Any, width: float, dash: Sequence[float] | None = None
    ) -> None:
        self.drawing.add(stroke(self.x(x), self.y(y), colour, width, dash))

    def shade(self, x: Span, y: Span) -> None:
        (left, right), (low, high) = self.x(x), self.y(y)
        look: dict[str, Any] = {"fillColor": text.ACCENT, "fillOpacity": 0.1, "strokeColor": None}
        self.drawing.add(Rect(left, low, right - left, high - low, **look))

    def write(
        self, x: float, y: float, words: object, anchor: str = "middle", colour: Any = text.MUTED
    ) -> None:
        self.drawing.add(label(self.x(x), self.y(y) + 2, words, anchor, colour))
