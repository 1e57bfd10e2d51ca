"""Putting the resources together. Ids stay the same from one export of a recording to the next."""

import json
import re
from datetime import UTC, datetime
from typing import Any
from uuid import UUID, uuid5

from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.clinical.review.models import Report
from webapp.ecg.recordings.models import Recording, Result, TimeSource
from webapp.exchange.exports.download import Download, stem
from webapp.exchange.exports.fhir import codes, reading
from webapp.exchange.exports.fhir.codes import Json
from webapp.exchange.exports.fhir.measurements import measurements
from webapp.exchange.exports.fhir.report import diagnostic_report, status
from webapp.exchange.exports.fhir.waveform import waveform
from webapp.exchange.printing.recording import NoResultError
from webapp.people.patients.models import Patient

NOT_IN_FHIR = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def download(recording: Recording) -> Download:
    entries = [{"fullUrl": UUID(each["id"]).urn, "resource": each} for each in resources(recording)]
    bundle = {
        "resourceType": "Bundle",
        "meta": {"security": [codes.TEST_DATA] if recording.patient.is_synthetic else []},
        "type": "collection",
        "timestamp": timezone.now(),
        "entry": entries,
    }
    content = json.dumps(_plain(bundle), ensure_ascii=False, allow_nan=False, indent=1)
    return Download.of(content.encode(), stem("report", recording), "fhir.json")


def resources(recording: Recording) -> list[Json]:
    """A signed report carries the result that was signed last, whatever the page shows now.

    Unless the details were changed since: the signed values then rest on a known mistake.
    """
    report = Report.objects.filter(recording=recording).prefetch_related("amendments").first()
    signed = report.latest if report and not report.is_outdated else None
    result = signed.result if signed else recording.result
    if result is None:
        raise NoResultError
    patient, recorder, software = _patient(recording.patient), *_devices(recording, result)
    shared = {
        "status": status(recording, report),
        "subject": _reference(patient),
        "effectiveDateTime": recording.recorded_at,
        "issued": signed.signed_at if signed else result.created_at,
    }

    def resource(kind: str, name: str, own: Json) -> Json:
        pk = uuid5(recording.pk, name)
        identifier = {"system": "urn:ietf:rfc:3986", "value": pk.urn}
        return {"resourceType": kind, "id": str(pk), "identifier": [identifier]} | shared | own

    trace = resource("Observation", "waveform", waveform(recording, result))
    trace["device"] = _reference(recorder)
    source = {"device": _reference(software), "derivedFrom": [_reference(trace)]}
    assessment = result.assessed_against(signed.standing) if signed else recording.assess(result)
    ours = (
        *measurements(result),
        ("statements", reading.statements(assessment)),
        *reading.of_leads(result),
        ("rhythm", reading.rhythm(result, recording.recorded_at)),
    )
    observations = [trace, *(resource("Observation", name, own | source) for name, own in ours)]
    if machine := result.report.get("machine"):
        theirs = reading.of_machine(machine) | {"device": _reference(recorder)}
        observations.append(resource("Observation", "machine", theirs))
    if recording.time_source == TimeSource.UPLOAD:
        note = {"text": _("The time is that of the upload: the file does not give its own.")}
        for observation in observations:
            observation.setdefault("note", []).append(note)
    words = diagnostic_report(recording, result, assessment, report)
    summary = resource("DiagnosticReport", "report", words)
    summary["result"] = [_reference(observation) for observation in observations]
    return [summary, patient, recorder, software, *observations]


def _patient(patient: Patient) -> Json:
    # A record number means something at its own site only.
    number = {
        "type": codes.RECORD_NUMBER,
        "system": patient.site_id.urn,
        "value": patient.identifier,
        "assigner": {"display": patient.site.name},
    }
    own = {"system": "urn:ietf:rfc:3986", "value": patient.pk.urn}
    return {
        "resourceType": "Patient",
        "id": str(patient.pk),
        "identifier": [number, own] if patient.identifier else [own],
        "name": [{"family": patient.family_name, "given": patient.given_name.split()}],
        "gender": patient.sex,
        "birthDate": patient.birth_date and patient.birth_date.isoformat(),
    }


def _devices(recording: Recording, result: Result) -> tuple[Json, Json]:
    def device(pk: UUID, kind: str, name: str) -> Json:
        names = [{"name": name, "type": "user-friendly-name"}] if name else []
        return {
            "resourceType": "Device",
            "id": str(pk),
            "deviceName": names,
            "type": {"text": kind},
        }

    version = result.algorithm_version
    software = device(uuid5(UUID(codes.OWN), version), "ECG analysis software", "Phasecardio")
    recorder = device(uuid5(recording.pk, "recorder"), "ECG recorder", recording.device)
    return recorder, software | {"version": [{"value": version}]}


def _reference(resource: Json) -> Json:
    return {"reference": UUID(resource["id"]).urn}


def _plain(value: Any) -> Any:
    """FHIR allows no null, nothing empty, and no control character."""
    if isinstance(value, dict):
        items = ((key, _plain(item)) for key, item in value.items())
        return {key: item for key, item in items if item not in (None, "", [], {})}
    if isinstance(value, list):
        return [item for item in map(_plain, value) if item]
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="milliseconds")
    return NOT_IN_FHIR.sub(" ", value).strip() if isinstance(value, str) else value
