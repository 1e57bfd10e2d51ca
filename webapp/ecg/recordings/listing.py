"""Which findings lead a result's page, and which are folded away."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.result import Finding
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.places import Place, placed
from webapp.ecg.recordings.templatetags.clinical import SEVERITIES

# More would push the trace off the first screen.
MOST_LEADING = 3
# These say that the verdict rests on less than it seems to, so they are never folded.
CAVEATS = frozenset(
    {
        "electrodes_swapped",
        "high_pass_distorts",
        "lead_unreadable",
        "not_judged",
        "other_lead",
        "uncalibrated",
    }
)

Rows = list[tuple[Finding, Place | None]]


@dataclass(frozen=True)
class Listing:
    leading: Rows
    notes: Rows
    folded: Rows

    @property
    def folded_in_words(self) -> str:
        counts = Counter(finding.severity for finding, _ in self.folded)
        return " · ".join(f"{SEVERITIES[name]} ({count})" for name, count in counts.items())


def listing(result: Result, findings: Sequence[Finding], notes: Sequence[Finding]) -> Listing:
    """Both come gravest first. Nothing urgent is folded, and notes fill what room is left."""
    shown = Listing([], [], [])
    for number, row in enumerate(placed(result, (*findings, *notes))):
        finding = row[0]
        if number >= MOST_LEADING and finding.severity != "urgent" and finding.code not in CAVEATS:
            shown.folded.append(row)
        else:
            (shown.leading if number < len(findings) else shown.notes).append(row)
    return shown
