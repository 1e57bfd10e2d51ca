"""The cycles, the leads and the trend as CSV. Headings are keys for programs, not translated."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields

from django.utils.translation import gettext as _

from analysis.export.beats import TYPICAL
from analysis.result import LeadValues
from webapp.clinical.comparison.values import MACHINE_VALUES
from webapp.clinical.history.trend import EVERYTHING, MEASURES
from webapp.clinical.norms.models import Exclusion
from webapp.core.errors import RefusedError
from webapp.core.spreadsheets import Sheet, Value, as_csv
from webapp.ecg.recordings.assessment import Assessment, Verdict, mark_corrected
from webapp.ecg.recordings.each_lead import AXES, CLASSES
from webapp.ecg.recordings.models import Recording, Result
from webapp.ecg.recordings.results import read_cycles
from webapp.exchange.exports.download import Download, stem
from webapp.people.patients.models import Patient

# The report of a long recording is large.
REPORTS_AT_ONCE = 100
CYCLE_COLUMNS = ("cycle", "time_s", "since_previous_ms", "distance", "atypical", "label", "kind")
# By their columns in `Result`.
VALUES = tuple(dict.fromkeys(("lead", "beta_t", "beta_t_low", "beta_t_high", *MEASURES)))
LEAD_COLUMNS = tuple(field.name for field in fields(LeadValues))
READING_COLUMNS = (
    *("leads_read", "findings"),
    *(f"{axis.key}_axis_deg" for axis in AXES),
    *(f"{key}_score" for key in CLASSES),
    *("machine_statements", "machine_acute"),
    *(f"machine_{measure.key}" for measure in MACHINE_VALUES),
)
TREND_COLUMNS = (
    *("recording", "recorded_at", "time_zone", "time_source", "condition", "device", "from_home"),
    *("verdict", "reason", *VALUES, "algorithm"),
    *("standing", "norm_low", "norm_high", "excluded_from_norm"),
    *("urgent", "verdict_with_norm"),
    *("indication", "medication", *READING_COLUMNS),
)


def cycles(recording: Recording) -> Download:
    if recording.result is None:
        raise RefusedError(_("The recording has no result to export yet."))
    return _download(CYCLE_COLUMNS, _cycle_rows(recording.result), stem("cycles", recording))


def leads(recording: Recording) -> Download:
    """A result of one lead gives the headings alone."""
    if recording.result is None:
        raise RefusedError(_("The recording has no result to export yet."))
    columns = (*LEAD_COLUMNS, "derived", "read", "findings")
    return _download(columns, _lead_rows(recording.result), stem("leads", recording))


def trend(patient: Patient) -> Download:
    return _download(TREND_COLUMNS, _trend_rows(patient), stem("trend", patient))


def _download(columns: Sequence[str], rows: Iterable[Sequence[Value]], name: str) -> Download:
    sheet = Sheet(name, [(column, len(column)) for column in columns], rows)
    return Download.of(as_csv(sheet), name, "csv")


def _cycle_rows(result: Result) -> Iterator[Sequence[Value]]:
    found = read_cycles(result)[["time_s", "distance", "atypical", "reason", "kind"]].tolist()
    previous_s = None
    for number, (time_s, distance, atypical, reason, kind) in enumerate(found, 1):
        yield (
            number,
            time_s,
            None if previous_s is None else round(1000 * (time_s - previous_s), 1),
            None if math.isnan(distance) else round(distance, 4),
            int(atypical),
            reason.decode() or TYPICAL,
            kind.decode(),
        )
        previous_s = time_s


def _lead_rows(result: Result) -> Iterator[Sequence[Value]]:
    measured = () if result.verdict == Verdict.UNREADABLE else result.report.get("lead_values", ())
    by_lead = {values["lead"]: values for values in measured}
    findings = result.findings
    for lead in result.lead_traces:
        name = lead["name"]
        values = by_lead.get(name, {"lead": name})
        yield (
            *(values.get(column) for column in LEAD_COLUMNS),
            int(lead["is_derived"]),
            int(name in by_lead),
            "; ".join(each.code for each in findings if name in each.leads),
        )


def _trend_rows(patient: Patient) -> Iterator[Sequence[Value]]:
    """A recording with no result has a row too. Only the withdrawn are left out."""
    exclusions = Exclusion.objects.in_force().filter(recording__patient=patient)
    excluded = set(exclusions.values_list("recording", flat=True))
    recordings = EVERYTHING.recordings(patient).select_related("job__result", "standing")
    for recording in recordings.reverse().iterator(REPORTS_AT_ONCE):
        result, standing = recording.result, getattr(recording, "standing", None)
        assessment = recording.assessment
        yield (
            str(recording.pk),
            recording.recorded_at.astimezone(patient.site.zone),
            patient.site.time_zone,
            recording.time_source,
            recording.condition,
            recording.device,
            int(recording.is_from_home),
            _own_verdict(result) if result else _("No result"),
            assessment.reason if assessment else None,
            *(getattr(result, column, None) for column in VALUES),
            f"v{result.algorithm_version}" if result else None,
            *(getattr(standing, column, None) for column in ("status", "low", "high")),
            int(recording.pk in excluded),
            int(assessment.is_urgent) if assessment else None,
            assessment.label if assessment else None,
            recording.indication,
            recording.medication,
            *(
                _reading(result, assessment)
                if result and assessment
                else [None] * len(READING_COLUMNS)
            ),
        )


def _reading(result: Result, assessment: Assessment) -> Sequence[Value]:
    report = {} if result.verdict == Verdict.UNREADABLE else result.report
    axes, scores = (report.get(key) or {} for key in ("axes_deg", "class_scores"))
    machine = result.report.get("machine") or {}
    findings = (
        f"{each.code} ({', '.join(each.leads)})" if each.leads else each.code
        for each in assessment.findings
    )
    return (
        ", ".join(report.get("leads_read", [result.lead])) if report else None,
        "; ".join(findings),
        *(axes.get(axis.key) for axis in AXES),
        *(scores.get(key) for key in CLASSES),
        "; ".join(machine.get("statements", ())),
        int(machine["is_acute"]) if machine else None,
        *(machine.get("measurements", {}).get(measure.key) for measure in MACHINE_VALUES),
    )


def _own_verdict(result: Result) -> str:
    """Programs read this column, so it keeps the four words of release 0.1.0."""
    return mark_corrected(str(Verdict(result.verdict).label), result.is_corrected)
