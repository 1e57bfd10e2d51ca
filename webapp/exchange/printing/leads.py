"""What only several leads give: each lead's values, the axes and the class scores."""

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, KeepTogether

from analysis.signals.leads import spelled
from webapp.core.pdf import text
from webapp.core.pdf.document import table
from webapp.core.pdf.text import paragraph
from webapp.ecg.recordings.each_lead import AXES, CLASSES, LEAD_VALUES
from webapp.ecg.recordings.measures import T_WAVES
from webapp.ecg.recordings.models import Result, Verdict
from webapp.ecg.recordings.templatetags.clinical import number
from webapp.exchange.printing.findings import figure


def axes(result: Result) -> list[str]:
    measured = result.report.get("axes_deg")
    if not measured:
        return []
    return [_("Axes: P %s, QRS %s, T %s") % tuple(figure(m, measured[m.key]) for m in AXES)]


def lead_table(result: Result, caveat: str = "") -> list[Flowable]:
    report = result.report
    if result.verdict == Verdict.UNREADABLE or not report.get("lead_values"):
        return []
    headings = [f"{m.label}, {m.unit}" if m.unit else m.label for m in LEAD_VALUES]
    rows = [
        [
            paragraph(spelled(values["lead"]), text.STRONG),
            *(number(values[measure.key], measure.decimals) for measure in LEAD_VALUES),
            T_WAVES.get(values["t_wave"], "—"),
        ]
        for values in report["lead_values"]
    ]
    shares = (3, *[3] * len(LEAD_VALUES), 4.5)
    parts = [
        paragraph(text.listed(_("Each lead"), caveat), text.HEADING),
        table([_("Lead"), *headings, _("Shape")], rows, shares),
        paragraph(_remarks(result), text.SMALL),
    ]
    lines = (*axes(result), _class_scores(result))
    return [KeepTogether(parts), *(paragraph(line) for line in lines if line)]


def _remarks(result: Result) -> str:
    leads = result.lead_traces
    derived = ", ".join(lead["name"] for lead in leads if lead["is_derived"])
    unread = ", ".join(lead["name"] for lead in leads if not lead["is_read"])
    return text.listed(
        _("Heights count from the PQ level"),
        derived and _("worked out from other leads: %s") % derived,
        unread and _("left out: %s") % unread,
    )


def _class_scores(result: Result) -> str:
    if not (scores := result.report.get("class_scores")):
        return ""
    listed = text.listed(*(f"{label} {number(scores[key], 2)}" for key, label in CLASSES.items()))
    return _("Resemblance to four classes of ECG, from 0 to 1: %s") % listed
