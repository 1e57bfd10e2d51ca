"""A conclusion for the clinician to edit, made of what the result says and nothing more."""

from django.utils.translation import gettext as _

from webapp.clinical.norms.models import Standing, Status
from webapp.ecg.recordings import rhythms
from webapp.ecg.recordings.machine import acute_words
from webapp.ecg.recordings.models import Recording, Result, Verdict
from webapp.ecg.recordings.sheet_layout import label
from webapp.ecg.recordings.templatetags.clinical import number


def conclusion(recording: Recording, result: Result) -> str:
    assessment = recording.assess(result)
    lead_count = len(result.report.get("leads_read", ()))
    opening = _("%(verdict)s in lead %(lead)s, %(condition)s.")
    if lead_count > 1:
        opening = _("%(verdict)s in %(count)d leads, %(condition)s.")
    lines = [
        opening
        % {
            "verdict": assessment.label,
            "lead": result.lead,
            "count": lead_count,
            "condition": recording.get_condition_display().lower(),
        },
        rhythms.line(result) and f"{rhythms.line(result)}.",
        *(found.message for found in assessment.findings),
    ]
    if words := acute_words(result.report.get("machine")):
        lines.append(_("The recording machine says: “%(words)s”") % {"words": words})
    if result.verdict != Verdict.UNREADABLE:
        lines += [_values(result), _left_out(result)]
    standing = getattr(recording, "standing", None)
    if standing and standing.status != Status.LEARNING:
        lines.append(_against_the_norm(standing))
    if result.verdict == Verdict.NORMAL and lead_count > 1:
        lines.append(_("An ECG cannot rule disease out."))
    elif result.verdict == Verdict.NORMAL:
        lines.append(_("One lead cannot rule disease out."))
    return "\n".join(filter(None, lines))


def _values(result: Result) -> str:
    axes = result.report.get("axes_deg") or {}
    values = (
        ("β_T %s", result.beta_t, 2),
        (_("heart rate %s bpm"), result.heart_rate_bpm, 0),
        (_("PR %s ms"), result.report["pr_ms"], 0),
        (_("QRS %s ms"), result.report["qrs_ms"], 0),
        (_("QTc %s ms"), result.qtc_ms, 0),
        (_("QRS axis %s°"), axes.get("qrs"), 0),
    )
    measured = [text % number(value, places) for text, value, places in values if value is not None]
    return _("Measured: %s.") % ", ".join(measured) if measured else ""


def _left_out(result: Result) -> str:
    names = [label(lead) for lead in result.lead_traces if not lead["is_read"]]
    return _("Left out, and not judged: %s.") % ", ".join(names) if names else ""


def _against_the_norm(standing: Standing) -> str:
    wording: dict[str, str] = {
        Status.WITHIN: _("β_T is within the person’s norm of %(low)s to %(high)s."),
        Status.ABOVE: _("β_T is above the person’s norm of %(low)s to %(high)s."),
        Status.BELOW: _("β_T is below the person’s norm of %(low)s to %(high)s."),
        Status.DRIFTING: _("β_T has drifted by %(drift)s since the person’s first recordings."),
    }
    figures = {name: number(getattr(standing, name), 2) for name in ("low", "high", "drift")}
    return wording[standing.status] % figures
