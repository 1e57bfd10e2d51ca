"""The two kinds of page, and the header and footer that each bears."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from webapp.core.pdf import text


@dataclass(frozen=True)
class Page:
    """The content is centred across the page, between the margins above and below."""

    name: str
    size: tuple[float, float]
    width: float
    above: float
    below: float

    @property
    def left(self) -> float:
        return (self.size[0] - self.width) / 2

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def height(self) -> float:
        return self.size[1] - self.above - self.below


PORTRAIT = Page("portrait", A4, 185 * mm, 19 * mm, 21 * mm)
# Wide enough for a calibration mark and 10 s of ECG, and narrow enough for US Letter too.
LANDSCAPE = Page("landscape", landscape(A4), 260 * mm, 15 * mm, 18 * mm)


class CountingCanvas(Canvas):
    """Fills in the number of pages, which each page refers to before it is known."""

    def save(self) -> None:
        count = self.getPageNumber() - 1
        self.beginForm("pages", lowery=-5)
        self.setFont(text.REGULAR, 8)
        self.setFillColor(text.MUTED)
        self.drawString(0, 0, str(count))
        self.endForm()
        super().save()


def header(canvas: Canvas, page: Page, line: str, mark: str) -> None:
    height = page.below + page.height + 6 * mm
    line, mark = text.printable(line), text.printable(mark)
    room = page.width - stringWidth(mark, text.BOLD, 9) - 5 * mm
    while stringWidth(line, text.REGULAR, 8) > room:
        line = f"{line[:-2]}…"
    canvas.setFont(text.BOLD, 9)
    canvas.setFillColor(text.ALERT)
    canvas.drawRightString(page.right, height, mark)
    canvas.setFont(text.REGULAR, 8)
    canvas.setFillColor(text.MUTED)
    canvas.drawString(page.left, height, line)
    canvas.setStrokeColor(text.LINE)
    for rule in (height - 2 * mm, page.below - 2 * mm):
        canvas.line(page.left, rule, page.right, rule)


def footer(canvas: Canvas, page: Page, printed: str) -> None:
    intended_use = text.paragraph(
        _(
            "Phasecardio is a screening aid, not a certified medical device. "
            "It does not diagnose, and “No findings” does not rule disease out."
        ),
        text.SMALL,
    )
    _width, height = intended_use.wrap(page.width, page.below)
    intended_use.drawOn(canvas, page.left, page.below - 3.5 * mm - height)
    baseline = page.below - 12 * mm
    canvas.drawString(page.left, baseline, text.printable(printed))
    number = _("Page %s of") % canvas.getPageNumber()
    canvas.drawRightString(page.right - 5.6 * mm, baseline, text.printable(number))
    canvas.saveState()
    canvas.translate(page.right - 5 * mm, baseline)
    canvas.doForm("pages")
    canvas.restoreState()
