"""What every PDF shares: its building, tables and notices."""

import io
from collections.abc import Sequence
from threading import Lock
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from reportlab.lib.colors import white
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Table,
)

from webapp.core.pdf import text
from webapp.core.pdf.page import LANDSCAPE, PORTRAIT, CountingCanvas, Page, footer, header
from webapp.core.pdf.text import paragraph

WIDTH = PORTRAIT.width
# ReportLab cuts a font's subset through one shared reader, which two threads would both move.
_building = Lock()


class Mark(Flowable):
    """Replaces the mark in the header, from the page on which it stands."""

    def __init__(self, words: str) -> None:
        super().__init__()
        self.words = words

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:  # noqa: N803
        return 0, 0

    def draw(self) -> None:
        pass


def build(
    story: Sequence[Flowable], *, title: str, subject: str, mark: str = "", first: Page = PORTRAIT
) -> bytes:
    """Return an A4 document. Each page names its `subject` and bears the `mark`, if any.

    The title also goes into the file's properties, so it must name nobody. A
    `NextPageTemplate` with a page's name changes from the `first` kind to that one.
    """
    output = io.BytesIO()
    printed = _("Printed %s") % text.moment(timezone.now())

    def note_mark(flowable: Flowable) -> None:
        nonlocal mark
        if isinstance(flowable, Mark):
            mark = flowable.words

    def template(page: Page) -> PageTemplate:
        def furnish(canvas: Canvas, _document: object) -> None:
            header(canvas, page, text.listed("Phasecardio", title, subject), mark)
            footer(canvas, page, printed)

        frame = Frame(page.left, page.below, page.width, page.height, 0, 0, 0, 0)
        return PageTemplate(page.name, [frame], onPageEnd=furnish, pagesize=page.size)

    if _has_stand_in([paragraph(subject), *story]):
        legend = _("A U+ code in brackets stands for a character that the font lacks.")
        printed = text.listed(printed, legend)
    document = BaseDocTemplate(
        output,
        pagesize=first.size,
        pageTemplates=[template(page) for page in dict.fromkeys((first, PORTRAIT, LANDSCAPE))],
        title=title,
        author="",
        subject="",
        creator="Phasecardio",
        initialFontName=text.REGULAR,
        # Asks the viewer not to shrink the page to fit, which would spoil a strip's scale.
        printScaling="None",
    )
    vars(document)["afterFlowable"] = note_mark
    with _building:
        document.build(list(story), canvasmaker=CountingCanvas)
    return output.getvalue()


def download(pdf: bytes, name: str) -> HttpResponse:
    """The name stays in the browser's history and its downloads folder: make it of ids."""
    disposition = {"Content-Disposition": f'attachment; filename="{name}.pdf"'}
    return HttpResponse(pdf, content_type="application/pdf", headers=disposition)


def table(
    headings: Sequence[object], rows: Sequence[Sequence[object]], shares: Sequence[float]
) -> Table:
    """Return a table that runs over pages and repeats its headings. Cells are plain text."""
    cells = [[paragraph(heading, text.SMALL) for heading in headings]]
    cells += [[c if isinstance(c, Paragraph) else paragraph(c) for c in row] for row in rows]
    look: list[Any] = [
        ("FONTNAME", (0, 0), (-1, -1), text.REGULAR),
        ("BACKGROUND", (0, 0), (-1, 0), text.SUNKEN),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, text.LINE),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("LEFTPADDING", (0, 0), (-1, -1), 4),
        ("RIGHTPADDING", (0, 0), (-1, -1), 1),
        ("TOPPADDING", (0, 0), (-1, -1), 1.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
    ]
    widths = [WIDTH * share / sum(shares) for share in shares]
    return Table(cells, widths, style=look, repeatRows=1, spaceAfter=3)


def notice(content: Sequence[Flowable], colour: Any) -> Table:
    """Return the content with a coloured bar beside it."""
    look: list[Any] = [
        ("FONTNAME", (0, 0), (-1, -1), text.REGULAR),
        ("LINEBEFORE", (0, 0), (0, -1), 2.5, colour),
        ("BACKGROUND", (0, 0), (-1, -1), text.SUNKEN),
        ("LEFTPADDING", (0, 0), (-1, -1), 8),
    ]
    return Table([[list(content)]], [WIDTH], style=look, spaceBefore=5, spaceAfter=2, splitInRow=1)


def banner(words: str, colour: Any) -> Table:
    """Return white words on a filled bar, which no other part of a paper looks like."""
    look: list[Any] = [
        ("FONTNAME", (0, 0), (-1, -1), text.REGULAR),
        ("BACKGROUND", (0, 0), (-1, -1), colour),
        ("LEFTPADDING", (0, 0), (-1, -1), 8),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 7),
    ]
    return Table([[paragraph(words, text.TITLE, white)]], [WIDTH], style=look, spaceBefore=5)


def _has_stand_in(content: object) -> bool:
    if isinstance(content, Paragraph):
        return bool(text.STAND_IN.search(content.text))
    if isinstance(content, list | tuple):
        return any(map(_has_stand_in, content))
    if isinstance(content, KeepTogether):
        return _has_stand_in(vars(content)["_content"])
    return isinstance(content, Table) and _has_stand_in(vars(content)["_cellvalues"])
