"""The bundle, as two independent FHIR libraries read it."""

import io
import json
import re
from base64 import b64decode
from dataclasses import asdict
from datetime import date

import numpy as np
import pdfplumber
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from fhir.resources.R4B.bundle import Bundle as CheckedValues
from fhirclient.models.bundle import Bundle as CheckedStructure

from analysis import Channel, Recording
from analysis.findings.catalogue import finding
from analysis.formats import capture
from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION
from analysis.simulator.model import Model, Shape, simulate
from tests.harness.lead_files import (
    CLASS_SCORES,
    MACHINE,
    add_to_report,
    as_upload,
    make_old,
    synthetic_leads,
    without_signal,
)
from webapp.clinical.review import services as review
from webapp.ecg.recordings.models import Verdict
from webapp.ecg.recordings.services import start_job
from webapp.exchange.exports.fhir import codes, waveform


@pytest.fixture
def bundle(export):
    """Return a function that validates a bundle, and gives its resources by code or else type."""

    def read(recording):
        response = export(recording, "fhir")
        assert response["Content-Type"] == "application/fhir+json"
        data = json.loads(response.content)
        # fhirclient knows R4's elements; fhir.resources also checks the form of each value.
        CheckedStructure(data, strict=True)
        CheckedValues.model_validate(data)
        targets = set(re.findall(r'"reference": "(.*)"', response.text))
        assert targets < {entry["fullUrl"] for entry in data["entry"]}
        resources = [entry["resource"] for entry in data["entry"]]
        return {code(each) if "code" in each else each["resourceType"]: each for each in resources}

    return read


def code(element):
    return element["code"]["coding"][0]["code"]


def samples(component):
    sampled = component["valueSampledData"]
    counts = np.array(sampled["data"].replace("E", "nan").split(" "), float)
    return sampled["origin"]["value"] + sampled["factor"] * counts


def test_the_bundle_holds_the_person_the_leads_and_the_values(analysed, bundle, patient):
    patient.birth_date, patient.sex, patient.identifier = date(1970, 2, 3), "female", "A-7"
    patient.save()
    model = Model(duration_s=20, heart_rate_bpm=72, shape=Shape().with_beta_t(0.9))
    lead = simulate(model).recording.channels[0].samples
    broken = np.where(np.arange(len(lead)) // 100 == 7, np.nan, 300 - lead)
    names = {"I": lead, "aVF": broken, "MLII": lead, "Pleth": lead}
    file = capture.encode(Recording(tuple(Channel(*each, 500) for each in names.items())))
    found = bundle(analysed(SimpleUploadedFile("a", file), recorded_at="2024-03-05T09:30"))

    person, report = found["Patient"], found["11524-6"]
    assert person["name"] == [{"family": "Testpatient", "given": ["Synthetic"]}]
    assert (person["birthDate"], person["identifier"][0]["value"]) == ("1970-02-03", "A-7")
    assert report["status"] == "preliminary"
    assert report["effectiveDateTime"] == "2024-03-05T07:30:00.000+00:00"
    assert report["conclusionCode"][0]["coding"][0]["code"] == "verdict-borderline"
    pdf = pdfplumber.open(io.BytesIO(b64decode(report["presentedForm"][0]["data"])))
    assert "PRELIMINARY" in pdf.pages[0].extract_text()

    components = found["131328"]["component"]
    assert [code(each) for each in components] == ["131329", "131392", "131328"]
    for component, expected in zip(components, (lead, broken, lead), strict=True):
        assert component["valueSampledData"]["period"] == 2
        np.testing.assert_allclose(samples(component), expected, rtol=0, atol=3e-5)
    value = {name: each.get("valueQuantity", {}).get("value") for name, each in found.items()}
    assert value["8867-4"] == pytest.approx(72, abs=2)
    assert value["beta-t"] == pytest.approx(0.9, abs=0.05)
    assert value["8633-0"] < value["8625-6"] < value["8634-8"] < value["8636-3"]


def test_the_status_and_the_values_follow_the_signatures(
    analysed, ecg_file, bundle, clinician, work, add_patient
):
    def sign(text):
        recording.refresh_from_db()
        review.sign(clinician.user, recording.pk, text, review.fingerprint(recording))

    recording = analysed(ecg_file(duration_s=12))
    sign("Sinus rhythm.")
    signed = bundle(recording)
    assert {each["status"] for each in signed.values() if "status" in each} == {"final"}

    start_job(recording, "")
    recording.job.corrections = {"left_out_s": [[0, 12]]}
    recording.job.save()
    work()
    recording.refresh_from_db()
    assert recording.result.verdict == "unreadable"
    later = bundle(recording)
    assert later["beta-t"] == signed["beta-t"]
    assert "newer result, which nobody has signed" in later["11524-6"]["conclusion"]

    sign("Record again.")
    amended = bundle(recording)
    assert amended["11524-6"]["status"] == amended["beta-t"]["status"] == "amended"
    assert re.search("Sinus rhythm.*Record again", amended["11524-6"]["conclusion"], re.S)
    assert amended["beta-t"]["id"] == signed["beta-t"]["id"]
    assert "valueQuantity" not in amended["beta-t"]

    right = add_patient("Rightperson")
    review.move(clinician.user, recording.pk, recording.patient_id, right, "Wrong chart")
    moved = bundle(recording)
    assert "Testpatient" not in str(moved)
    assert "filed under another person" in moved["11524-6"]["conclusion"]


def test_a_long_waveform_is_cut_and_counts_are_not_called_millivolts(
    analysed, ecg_file, bundle, monkeypatch
):
    monkeypatch.setattr(waveform, "MOST_SAMPLES", 2500)
    found = bundle(analysed(ecg_file(), unit="counts"))
    (component,) = found["131328"]["component"]
    assert len(samples(component)) == 2500
    assert "Only 5 s of the recording's 20 s" in found["131328"]["note"][0]["text"]
    assert component["valueSampledData"]["origin"] == {"value": 0, "unit": "counts"}
    assert "dataAbsentReason" in found["st-level"]


def test_the_manual_defines_every_code(repository):
    manual = (repository / "docs" / "exports.md").read_text("utf-8")
    tables = codes.MEASURES, codes.AXES, codes.LEAD_VALUES, codes.CLASSES
    used = [measure.code for table in tables for measure in table.values()]
    concepts = (
        each for each in vars(codes).values() if isinstance(each, dict) and "coding" in each
    )
    used += [each["coding"][0]["code"] for each in concepts if codes.OWN in str(each)]
    used += [codes.OWN, "beta-t-interval", *(f"verdict-{verdict}" for verdict in Verdict.values)]
    assert [each for each in used if f"`{each}`" not in manual] == []


def test_the_bundle_holds_each_lead_the_statements_and_the_machines_word(analysed, bundle, export):
    channels = without_signal(synthetic_leads(ACUTE_INFERIOR_INFARCTION), "V3")
    recording = analysed(as_upload(channels), indication="Angina")
    turned = asdict(finding("inverted_t", leads=("V4", "V5"), is_clear=True))
    add_to_report(recording, machine=MACHINE, class_scores=CLASS_SCORES, findings=[turned])
    found = bundle(recording)

    def parts(observation):
        return {code(each): each for each in observation["component"]}

    assert 0 < found["8632-2"]["valueQuantity"]["value"] < 90
    assert found["8633-0"]["method"]["text"] == "All leads"
    assert parts(found["class-scores"])["class-st-t"]["valueQuantity"]["value"] == 0.42
    statement = parts(found["statements"])["finding-inverted_t"]
    assert statement["valueString"] == "V4, V5"
    assert statement["interpretation"][0]["coding"][0]["code"] == "severity-attention"
    machine = found["machine-reading"]
    assert machine["device"] == found["131328"]["device"] != found["8634-8"]["device"]
    assert parts(machine)["8634-8"]["valueQuantity"]["value"] == 517
    assert parts(machine)["machine-acute"]["valueBoolean"] is True
    for words in ("machine’s own reading: Sinus rhythm", "Indication: Angina", "V5"):
        assert words in found["11524-6"]["conclusion"]

    resources = [
        each["resource"] for each in json.loads(export(recording, "fhir").content)["entry"]
    ]
    assert len({each["id"] for each in resources}) == len(resources)
    leads = {each["bodySite"]["text"]: each for each in resources if "bodySite" in each}
    assert len(leads) == 12
    assert "dataAbsentReason" in leads["V3"]
    assert parts(leads["II"])["st-level"]["valueQuantity"]["value"] == pytest.approx(0.28, abs=0.06)

    make_old(recording)
    assert not bundle(recording).keys() & {"lead-values", "8632-2", "machine-reading"}


def test_the_bundle_names_the_rhythm_and_times_each_episode(analysed, bundle):
    model = Model(duration_s=60, stretches=((20, 36, "bigeminy"),))
    file = SimpleUploadedFile("a", capture.encode(simulate(model).recording))
    rhythm = bundle(analysed(file, recorded_at="2024-03-05T09:30"))["rhythm"]
    assert rhythm["valueCodeableConcept"]["coding"][0]["code"] == "rhythm-sinus"
    (episode,) = rhythm["component"]
    assert code(episode) == "episode-bigeminy"
    start, end = episode["valuePeriod"]["start"], episode["valuePeriod"]["end"]
    assert "2024-03-05T07:30:19" < start < "2024-03-05T07:30:23"
    assert "2024-03-05T07:30:33" < end < "2024-03-05T07:30:37"
