"""Type for every PDF, and the one way by which text gets onto a page."""

import re
import unicodedata
from datetime import date, datetime
from html import escape
from importlib.resources import files
from typing import Any

from django.utils import dateformat, timezone
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

# The light theme of static/site/tokens.css.
INK, MUTED, LINE, SUNKEN = map(HexColor, ("#14252e", "#52646f", "#dde4e8", "#eef2f4"))
ACCENT, GOOD, CAUTION, ALERT = map(HexColor, ("#0b6672", "#17683f", "#7d5200", "#ab2a20"))

REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
# How a character that the font lacks is written.
STAND_IN = re.compile(r"\[U\+[0-9A-F]{4,6}\]")


def _register(name: str) -> set[int]:
    font = TTFont(name, str(files("font_source_sans_pro") / "files" / f"{name}.ttf"))
    pdfmetrics.registerFont(font)
    return set(font.face.charToGlyph)


def _style(font: str, size: float, colour: Any = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=1.3 * size, textColor=colour, **more
    )


COVERED = _register(REGULAR) & _register(BOLD)
TITLE = _style(BOLD, 17, spaceAfter=1)
HEADING = _style(BOLD, 11.5, spaceBefore=9, spaceAfter=3, keepWithNext=True)
BODY = _style(REGULAR, 9.5, spaceAfter=2)
STRONG = _style(BOLD, 9.5, spaceAfter=2)
SMALL = _style(REGULAR, 8, MUTED, spaceAfter=2)
# For the head of an ECG sheet.
TIGHT, TIGHT_STRONG = _style(REGULAR, 8.2), _style(BOLD, 8.2)


def printable(text: object) -> str:
    """Write a character that the font lacks as its number, so that none is lost unseen."""
    composed = unicodedata.normalize("NFC", str(text))
    return "".join(
        " " if c.isspace() else c if ord(c) in COVERED and c >= " " else f"[U+{ord(c):04X}]"
        for c in composed
    )


def paragraph(text: object, style: ParagraphStyle = BODY, colour: Any = None) -> Paragraph:
    """Markup in the text stays text. Its line breaks are kept, and β_T gets its subscript."""
    lines = (escape(printable(line), quote=False) for line in str(text).splitlines())
    marked = re.sub(r"([αβσ])_(T|QRS)\b", r'\1<sub rise="2">\2</sub>', "<br/>".join(lines))
    return Paragraph(marked, ParagraphStyle("", style, textColor=colour) if colour else style)


def listed(*facts: object) -> str:
    return " · ".join(str(fact) for fact in facts if fact)


def day(when: date) -> str:
    return dateformat.format(when, "j M Y")


def moment(when: datetime, *, zone: bool = True) -> str:
    """Return the time in the current time zone, which a document sets to its site's."""
    return dateformat.format(timezone.localtime(when), "j M Y, H:i T" if zone else "j M Y, H:i")
