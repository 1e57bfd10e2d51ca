"""What the statements, the rhythm, each lead and the machine's own word add to Observations.

Each lists its parts as components, so that an amendment replaces it whole under the same id.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from analysis.result import Episode, Finding
from webapp.ecg.recordings import rhythms
from webapp.ecg.recordings.assessment import Assessment
from webapp.ecg.recordings.episodes import NAMES
from webapp.ecg.recordings.models import Result, Verdict
from webapp.ecg.recordings.templatetags.clinical import severity
from webapp.exchange.exports.fhir import codes
from webapp.exchange.exports.fhir.codes import OWN, Json, Measure, concept
from webapp.exchange.exports.fhir.measurements import value_or_absence


def statements(assessment: Assessment) -> Json:
    found = (*assessment.findings, *assessment.notes)
    return _observation(codes.STATEMENTS, map(_statement, found)) | {
        "valueString": assessment.label
    }


def rhythm(result: Result, started_at: datetime) -> Json:
    def component(episode: Episode) -> Json:
        name, bpm = str(NAMES[episode.kind]), episode.heart_rate_bpm
        text = name if bpm is None else _("%s, %.0f a minute") % (name, bpm)
        start, end = (started_at + timedelta(seconds=s) for s in (episode.start_s, episode.end_s))
        return {
            "code": concept(OWN, f"episode-{episode.kind}", name, text),
            "valuePeriod": {"start": start, "end": end},
        }

    observation = _observation(codes.RHYTHM, map(component, result.episodes))
    if not result.rhythm or result.verdict == Verdict.UNREADABLE:
        return observation | {"dataAbsentReason": codes.absent(_("Not determined"))}
    main = concept(OWN, f"rhythm-{result.rhythm}", text=rhythms.name(result))
    return observation | {"valueCodeableConcept": main}


def of_leads(result: Result) -> Iterator[tuple[str, Json]]:
    """Yield each by a name for its id. One that has no value says so; one lead alone gives none."""
    if not result.leads:
        return
    report = {} if result.verdict == Verdict.UNREADABLE else result.report
    for key, axis in codes.AXES.items():
        value = (report.get("axes_deg") or {}).get(key)
        yield axis.code, _observation(axis.concept, ()) | value_or_absence(axis, value)
    yield "class-scores", _panel(codes.CLASS_SCORES, codes.CLASSES, report.get("class_scores"))
    by_lead = {values["lead"]: values for values in report.get("lead_values", ())}
    for lead in result.lead_traces:
        values = by_lead.get(lead["name"])
        panel = _panel(codes.LEAD, codes.LEAD_VALUES, values)
        if values and values["t_wave"]:
            panel["component"].append({"code": codes.T_SHAPE, "valueString": values["t_wave"]})
        note = [{"text": _("Worked out from other leads.")}] if lead["is_derived"] else []
        yield f"lead {lead['name']}", panel | {"bodySite": {"text": lead["name"]}, "note": note}


def of_machine(machine: Mapping[str, Any]) -> Json:
    """Its code is our own, so that no receiver takes the machine's values for ours."""
    given = machine["measurements"]
    components = [
        *({"code": codes.MACHINE_STATEMENT, "valueString": each} for each in machine["statements"]),
        {"code": codes.MACHINE_ACUTE, "valueBoolean": machine["is_acute"]},
        *(_component(each, given[key]) for key, each in codes.OF_MACHINE.items() if key in given),
    ]
    return _observation(codes.MACHINE, components)


def _statement(finding: Finding) -> Json:
    return {
        "code": concept(OWN, f"finding-{finding.code}", text=finding.message),
        "valueString": ", ".join(finding.leads),
        "interpretation": [concept(OWN, f"severity-{finding.severity}", severity(finding))],
    }


def _panel(code: Json, measures: Mapping[str, Measure], values: Mapping[str, Any] | None) -> Json:
    if values is None:
        return _observation(code, ()) | {"dataAbsentReason": codes.absent(_("Not measurable"))}
    return _observation(code, (_component(each, values[key]) for key, each in measures.items()))


def _component(measure: Measure, value: float | None) -> Json:
    return {"code": measure.concept} | value_or_absence(measure, value)


def _observation(code: Json, components: Iterable[Json]) -> Json:
    return {"category": [codes.PROCEDURE], "code": code, "component": list(components)}
