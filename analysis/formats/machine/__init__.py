"""What the recording machine said and measured: one module a format finds it, and this tidies it.

Nothing here may stop the reading of an ECG.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from analysis.formats.given import Given
from analysis.formats.machine.acute import acute_term
from analysis.recording import Machine

# The machine's own statements first, then those of each person who edited them.
Versions = Sequence[Iterable[str]]
# By the keys of `PLAUSIBLE`, in their units, and "rr_ms" where the file may give no rate.
Values = Mapping[str, str | float | None]

# What lies outside is a machine's way to say "not measured": 0, 999, 29999, -32768 and the like.
PLAUSIBLE = {
    "heart_rate_bpm": (10, 400),
    "pr_ms": (20, 800),
    "qrs_ms": (20, 400),
    "qt_ms": (100, 990),
    "qtc_ms": (100, 990),
    "p_axis_deg": (-360, 360),
    "qrs_axis_deg": (-360, 360),
    "t_axis_deg": (-360, 360),
}
RR_MS = (150, 6000)
# Far more than any printed report holds.
MAX_STATEMENTS = 50
MAX_CHARACTERS = 1000

# From here to the end of its line, a statement is about a person.
_NAMES_SOMEONE = re.compile(
    r"\b(?:(?:(?:re|un)?confirmed|referred|reviewed|(?:electronically )?signed|edited|(?:over)?read"
    r"|verified|interpreted|ordered|acquired|requested|approved|reported) by"
    r"|(?:discussed|spoke) with|(?:physician|technician|operator|patient|name) ?:|dr|dott|prof"
    r"|(?:bestätigt|befundet|überwiesen) (?:von|durch)|(?:confirmé|validé|adressé)e? par"
    r"|(?:confirmado|revisado|remitido) por|(?:confermato|refertato) da|врач|лікар)(?!\w)",
    re.IGNORECASE,
)
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def gathered(
    given: Given, versions: Callable[[], Versions], values: Callable[[], Values]
) -> Machine | None:
    """Return the machine's word, or None if the file has none. Damage costs only its own half."""
    statements: tuple[str, ...] = ()
    measurements: dict[str, float] = {}
    # Broad, because parsers raise anything, and with text that may name someone.
    try:
        statements = _statements(versions())
    except Exception:
        given.warn("The machine's own statements are damaged. Look at its printed report.")
    try:
        measurements = _measurements(values())
    except Exception:
        given.warn("The machine's own measurements are damaged, and were left out.")
    if not (statements or measurements):
        return None
    return Machine(statements, any(map(acute_term, statements)), measurements)


def number(written: str | float | None) -> float | None:
    try:
        return float(str(written).replace(",", "."))
    except ValueError:
        return None


def milliseconds(written: str | float | None, unit: str) -> float | None:
    value, scale = number(written), {"ms": 1, "": 1, "s": 1000, "us": 0.001}.get(unit.lower())
    return value * scale if value and scale else None


def _statements(versions: Versions) -> tuple[str, ...]:
    """Return the first version that says anything. What is acute in any other is never lost."""
    first, *edited = [lines for lines in map(_lines, versions) if lines] or [[]]
    rest = first[MAX_STATEMENTS:] + [line for lines in edited for line in lines]
    acute = list(filter(acute_term, rest))[:MAX_STATEMENTS]
    return tuple(dict.fromkeys(first[:MAX_STATEMENTS] + acute))


def _lines(texts: Iterable[str]) -> list[str]:
    lines = (line for text in texts for line in text.splitlines())
    plain = (" ".join(_CONTROLS.sub(" ", line).split())[:MAX_CHARACTERS] for line in lines)
    return [line for line in map(_without_names, plain) if any(map(str.isalnum, line))]


def _without_names(line: str) -> str:
    if not (found := _NAMES_SOMEONE.search(line)):
        return line
    kept = line[: found.start()].rstrip(" ,;:(-")
    # "Dr Smith told of acute MI" must stay acute.
    if not acute_term(kept) and (term := acute_term(line)):
        return f"{kept} … {term}".strip()
    return kept


def _measurements(values: Values) -> dict[str, float]:
    numbers = {key: number(written) for key, written in values.items()}
    found = {
        key: round((value + 180) % 360 - 180 if abs(value) > 180 and "axis" in key else value, 1)
        for key, (low, high) in PLAUSIBLE.items()
        if (value := numbers.get(key)) is not None and low <= value <= high
    }
    rr_ms = numbers.get("rr_ms")
    if "heart_rate_bpm" not in found and rr_ms and RR_MS[0] <= rr_ms <= RR_MS[1]:
        return {"heart_rate_bpm": float(round(60_000 / rr_ms)), **found}
    return found
