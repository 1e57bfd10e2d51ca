"""Tell how a text file is encoded."""

import codecs
import re

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CODE_PAGES = {"cp1251": "Cyrillic (Windows-1251)", "cp1252": "Western (Windows-1252)"}
# Digits and Latin letters in UTF-16 make half of the bytes zero.
MIN_UTF16_ZERO_SHARE = 0.4


def encoding_of(head: bytes) -> str:
    """Return the codec for a file that starts with these bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > MIN_UTF16_ZERO_SHARE * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        # The head may end inside a character, which only the incremental decoder forgives.
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        text = head.decode(errors="replace")
        if len(re.findall(r"[^\0-\x7f\ufffd]", text)) >= text.count("\ufffd"):
            # A code page hardly ever spells UTF-8 by chance, so this is UTF-8 with a stray byte.
            return "utf-8"
        # A few words among numbers are too little for a statistical detector. Cyrillic words
        # are runs of high bytes, while Western ones hold them singly.
        return "cp1251" if re.search(rb"[\xc0-\xff]{3}|\xec\xc2", head) else "cp1252"
    return "utf-8"


def decode(head: bytes) -> str:
    return head.decode(encoding_of(head), errors="replace")
