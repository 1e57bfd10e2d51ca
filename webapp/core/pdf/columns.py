"""Text in columns of a limited height, for a page that keeps most of its room for a drawing."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from webapp.core.pdf import text

GUTTER = 4 * mm
UNLIMITED = 1e6


class Columns(Flowable):
    """A column that is too long ends by saying so. The caller prints its whole text elsewhere."""

    def __init__(self, columns: Sequence[tuple[float, Sequence[Flowable]]], tallest: float) -> None:
        """Each column is its width and its paragraphs."""
        super().__init__()
        self.columns = [
            (width, _fitted(lines, width - GUTTER, tallest)) for width, lines in columns
        ]
        self.width = sum(width for width, _lines in columns)
        self.height = max(_height(lines, width - GUTTER) for width, lines in self.columns)

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:  # noqa: N803
        return self.width, self.height

    def draw(self) -> None:
        left = 0.0
        for width, lines in self.columns:
            top = self.height
            for line in lines:
                top -= _height([line], width - GUTTER)
                line.drawOn(self.canv, left, top)
            left += width


def _height(lines: Sequence[Flowable], width: float) -> float:
    return sum(line.wrap(width, UNLIMITED)[1] for line in lines)


def _fitted(lines: Sequence[Flowable], width: float, tallest: float) -> list[Flowable]:
    if _height(lines, width) <= tallest:
        return list(lines)
    more = text.paragraph(_("… continued in the report that follows"), text.TIGHT_STRONG)
    kept: list[Flowable] = []
    room = tallest - _height([more], width)
    for line in lines:
        if (needed := _height([line], width)) > room:
            kept += line.split(width, room)[:1]
            break
        kept.append(line)
        room -= needed
    return [*kept, more]
