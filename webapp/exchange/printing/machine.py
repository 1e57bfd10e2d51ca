"""What the recording machine itself said, always marked as the machine's."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from webapp.clinical.comparison.values import MACHINE_VALUES
from webapp.core.pdf import text
from webapp.core.pdf.text import TIGHT, TIGHT_STRONG, paragraph
from webapp.ecg.recordings.machine import acute_words
from webapp.ecg.recordings.models import Result
from webapp.exchange.printing.findings import figure


def column(result: Result) -> list[Flowable]:
    """For the head of the sheet. What is acute comes first, so that it is never pushed off."""
    if not (machine := result.report.get("machine")):
        return []
    acute = acute_words(machine)
    others = [each for each in machine["statements"] if f"; {each}; " not in f"; {acute}; "]
    return [
        paragraph(_("The machine’s own reading"), text.HEADING),
        paragraph(acute, TIGHT_STRONG, text.ALERT),
        paragraph("; ".join(others), TIGHT),
        paragraph(_measurements(machine), TIGHT, text.MUTED),
    ]


def section(result: Result) -> list[Flowable]:
    if not (machine := result.report.get("machine")):
        return []
    alarm = _("The machine reports something acute.")
    source = _("As the file gives it. It has no part in Phasecardio’s verdict.")
    return [
        paragraph(_("The machine’s own reading"), text.HEADING),
        *([paragraph(alarm, text.STRONG, text.ALERT)] if machine["is_acute"] else []),
        *(paragraph(line) for line in (*machine["statements"], _measurements(machine))),
        paragraph(source, text.SMALL),
    ]


def _measurements(machine: Mapping[str, Any]) -> str:
    given = machine["measurements"]
    return text.listed(
        *(f"{m.label} {figure(m, given[m.key])}" for m in MACHINE_VALUES if m.key in given)
    )
