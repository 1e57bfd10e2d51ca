"""The cycle list and the trend as CSV. Headings are keys for programs, and are not translated."""

import math
from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from analysis.export.beats import TYPICAL
from webapp.clinical.history.trend import EVERYTHING, MEASURES
from webapp.clinical.norms.models import Exclusion
from webapp.core.errors import RefusedError
from webapp.core.spreadsheets import Sheet, Value, as_csv
from webapp.ecg.recordings.assessment import Verdict, mark_corrected
from webapp.ecg.recordings.models import Recording, Result
from webapp.ecg.recordings.results import read_array
from webapp.exchange.exports.download import Download, stem
from webapp.people.patients.models import Patient

CYCLE_COLUMNS = ("cycle", "time_s", "since_previous_ms", "distance", "atypical", "label")
# By their columns in `Result`.
VALUES = tuple(dict.fromkeys(("lead", "beta_t", "beta_t_low", "beta_t_high", *MEASURES)))
TREND_COLUMNS = (
    *("recording", "recorded_at", "time_zone", "time_source", "condition", "device", "from_home"),
    *("verdict", "reason", *VALUES, "algorithm"),
    *("standing", "norm_low", "norm_high", "excluded_from_norm"),
    *("urgent", "verdict_with_norm"),
)


def cycles(recording: Recording) -> Download:
    if recording.result is None:
        raise RefusedError(_("The recording has no result to export yet."))
    return _download(CYCLE_COLUMNS, _cycle_rows(recording.result), stem("cycles", recording))


def trend(patient: Patient) -> Download:
    return _download(TREND_COLUMNS, _trend_rows(patient), stem("trend", patient))


def _download(columns: Sequence[str], rows: Iterable[Sequence[Value]], name: str) -> Download:
    sheet = Sheet(name, [(column, len(column)) for column in columns], rows)
    return Download.of(as_csv(sheet), name, "csv")


def _cycle_rows(result: Result) -> Iterator[Sequence[Value]]:
    found = read_array(result, "cycles")[["time_s", "distance", "atypical", "reason"]].tolist()
    previous_s = None
    for number, (time_s, distance, atypical, reason) in enumerate(found, 1):
        yield (
            number,
            time_s,
            None if previous_s is None else round(1000 * (time_s - previous_s), 1),
            None if math.isnan(distance) else round(distance, 4),
            int(atypical),
            reason.decode() or TYPICAL,
        )
        previous_s = time_s


def _trend_rows(patient: Patient) -> Iterator[Sequence[Value]]:
    """A recording with no result has a row too. Only the withdrawn are left out."""
    exclusions = Exclusion.objects.in_force().filter(recording__patient=patient)
    excluded = set(exclusions.values_list("recording", flat=True))
    recordings = EVERYTHING.recordings(patient).for_lists().select_related("standing")
    for recording in recordings.reverse():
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
        )


def _own_verdict(result: Result) -> str:
    """Programs read this column, so it keeps the four words of release 0.1.0."""
    return mark_corrected(str(Verdict(result.verdict).label), result.is_corrected)
