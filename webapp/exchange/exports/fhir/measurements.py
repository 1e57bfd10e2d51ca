"""What each measured value adds to an Observation."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from webapp.ecg.recordings.models import Result, Verdict
from webapp.exchange.exports.fhir import codes
from webapp.exchange.exports.fhir.codes import Json, Measure, quantity


def measurements(result: Result) -> Iterator[tuple[str, Json]]:
    """Yield every measure, measured or not, so that an amendment can take a value back."""
    report = result.report
    for key, measure in codes.MEASURES.items():
        # The page shows no value of an unreadable recording either.
        value = None if result.verdict == Verdict.UNREADABLE else report[key]
        is_shared = result.leads and key in codes.OF_ALL_LEADS
        lead = _("All leads") if is_shared else _("Lead %s") % result.lead
        observation: Json = {
            "category": [codes.VITAL_SIGNS if key == "heart_rate_bpm" else codes.PROCEDURE],
            "code": measure.concept,
            "method": {"text": ", ".join(filter(None, (lead, measure.method)))},
            **value_or_absence(
                measure, value, report["beta_t_reason"] if key == "beta_t" else None
            ),
            **({} if value is None else _limits(key, report)),
        }
        yield measure.code, observation


def value_or_absence(measure: Measure, value: float | None, reason: str | None = None) -> Json:
    if value is None:
        return {"dataAbsentReason": codes.absent(reason or _("Not measurable"))}
    return {"valueQuantity": quantity(value, measure.unit)}


def _limits(key: str, report: dict[str, Any]) -> Json:
    if key == "repolarisation_score":
        return _threshold(report["repolarisation_threshold"])
    if key != "beta_t":
        return {}
    limits = _threshold(report["options"]["thresholds"]["beta_t"])
    if interval := report["beta_t_interval"]:
        low, high = (quantity(end, "1") for end in interval)
        ends = {"low": low, "high": high}
        limits["component"] = [{"code": codes.BETA_T_INTERVAL, "valueRange": ends}]
    return limits


def _threshold(value: float) -> Json:
    # FHIR's range includes its end, and ours does not.
    return {"referenceRange": [{"high": quantity(value, "1"), "text": _("Below %g") % value}]}
