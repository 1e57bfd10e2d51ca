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
    """For the head of the sheet."""
    if not (machine := result.report.get("machine")):
        return []
    return [
        paragraph(_("The machine’s own reading"), text.HEADING),
        *(paragraph(line, TIGHT_STRONG, text.ALERT) for line in _alarm(machine)),
        *(paragraph(line, TIGHT) for line in machine["statements"]),
        paragraph(_measurements(machine), TIGHT, text.MUTED),
    ]


def section(result: Result) -> list[Flowable]:
    if not (machine := result.report.get("machine")):
        return []
    source = _("As the file gives it. It has no part in Phasecardio’s verdict.")
    return [
        paragraph(_("The machine’s own reading"), text.HEADING),
        *(paragraph(line, text.STRONG, text.ALERT) for line in _alarm(machine)),
        *(paragraph(line) for line in (*machine["statements"], _measurements(machine))),
        paragraph(source, text.SMALL),
    ]


def _alarm(machine: Mapping[str, Any]) -> list[str]:
    """It comes first, so that a full column cannot push it off the sheet."""
    return [_("Acute: %s") % words] if (words := acute_words(machine)) else []


def _measurements(machine: Mapping[str, Any]) -> str:
    given = machine["measurements"]
    return text.listed(
        *(f"{m.label} {figure(m, given[m.key])}" for m in MACHINE_VALUES if m.key in given)
    )
