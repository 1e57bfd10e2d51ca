"""Load an untrusted XML document."""

import codecs
import re
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from analysis.formats import limits
from analysis.formats.encoding import encoding_of
from analysis.recording import InputError

# Enough to tell the encoding.
HEAD_BYTES = 1024
_PADDING = "\0\x1a \t\r\n"


def load(path: Path) -> Element:
    """Return the root, with no namespace left on any tag. No DTD is fetched."""
    limits.check_size(path, limits.MAX_XML_BYTES)
    document = _decoded(path.read_bytes())
    if document.count("<") > limits.MAX_XML_TAGS:
        raise InputError(f"{path.name} has more than {limits.MAX_XML_TAGS:,} XML tags.")
    try:
        root: Element = ElementTree.fromstring(document)
    except DefusedXmlException as error:
        raise InputError(
            f"{path.name} declares XML entities, which no ECG needs and which are not safe to read."
        ) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def attribute(element: Element, path: str, name: str) -> str:
    found = element.find(path)
    return "" if found is None else found.get(name, "").strip()


def number(written: str, what: str) -> float:
    try:
        # Some systems write numbers in their country's way.
        return float(written.replace(",", "."))
    except ValueError:
        raise InputError(f"The file gives no valid {what}.") from None


def _decoded(content: bytes) -> str:
    """Detect the encoding first: an editor that re-encodes a file keeps the old declaration."""
    encoding = encoding_of(content[:HEAD_BYTES])
    try:
        return content.decode(encoding).strip(_PADDING)
    except UnicodeDecodeError:
        declared = re.match(rb"\s*<\?xml[^>]*encoding=.((?!utf)[\w-]+)", content, re.IGNORECASE)
    try:
        encoding = codecs.lookup(declared[1].decode() if declared else "").name
    except LookupError:
        encoding = encoding_of(content)
    return content.decode(encoding, errors="replace").strip(_PADDING)
