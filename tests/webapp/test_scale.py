"""One scale of severity: every list, station and export says the same of one recording."""

import csv
import io
import json
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from analysis.simulator.model import Shape
from webapp.clinical.norms import acceptance
from webapp.clinical.review import draft
from webapp.clinical.review.models import Item, Urgency
from webapp.ecg.recordings.models import Recording, Result
from webapp.people.accounts.models import Role
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import services as screenings
from webapp.workplace.screening import visits

URGENT_STATUS = '<span class="status urgent">Urgent</span>'


@pytest.fixture
def recorded(analysed, ecg_file):
    def record(day, beta_t=0.6, **model):
        file = ecg_file(shape=Shape().with_beta_t(beta_t), **model)
        return analysed(file, recorded_at=f"2024-03-{day:02}T09:00")

    return record


@pytest.fixture
def exported(by_token, clinician):
    """Return a function that gives the API's result, its last point, CSV row and FHIR codes."""
    client = by_token(clinician.user)

    def read(recording):
        own, theirs = (
            f"/api/v1/recordings/{recording.pk}",
            f"/api/v1/patients/{recording.patient_id}",
        )
        table = client.get(f"{theirs}/exports/trend").getvalue().decode("utf-8-sig")
        bundle = json.loads(client.get(f"{own}/exports/fhir").getvalue())
        concepts = bundle["entry"][0]["resource"]["conclusionCode"]
        return (
            client.get(f"{own}/result").json(),
            client.get(f"{theirs}/trend").json()["items"][-1],
            list(csv.DictReader(io.StringIO(table)))[-1],
            [concept["coding"][0]["code"] for concept in concepts],
        )

    return read


@pytest.fixture
def screened(member, site, patient):
    """Return a function that puts a recording to the station, and takes its suggestion."""
    screener = member(site, Role.SCREENER)

    def decide(recording=None, person=patient, **checks):
        employee, _ = Employee.objects.get_or_create(patient=person, site=site, badge=person.pk.hex)
        screening = employee.screenings.create(site=site, started_by=screener.user, **checks)
        if recording:
            screenings.attach(screening, recording)
        page = screener.get(screening.get_absolute_url())
        fields = {"seen": page.context["visit"].fingerprint, "decision": "refer", **checks}
        screener.post(screening.get_absolute_url(), fields)
        return page.text

    return decide


def test_an_urgent_result_says_so_everywhere(recorded, clinician, patient, exported):
    recording = recorded(1, heart_rate_bpm=34)
    for url in ("/worklist/", "/patients/", patient.get_absolute_url()):
        assert URGENT_STATUS in clinician.get(url).text, url
    assert draft.conclusion(recording, recording.result).startswith("Urgent in lead I")
    result, point, row, codes = exported(recording)
    assert (result["verdict"], result["urgent"], point["urgent"]) == ("attention", True, True)
    first = result["findings"][0]
    assert (first["code"], first["severity"], first["leads"]) == ("slow_rate", "urgent", ["I"])
    assert first["values"]["bpm"] == pytest.approx(34, abs=1)
    assert (row["verdict"], row["urgent"]) == ("Needs attention", "1")
    assert codes == ["verdict-attention", "urgent"]


def test_beta_t_counts_fully_above_the_norm_and_the_result_stays(recorded, exported):
    first = recorded(1, 0.9)
    assert (first.assessment.verdict, first.worklist_item.urgency) == (
        "borderline",
        Urgency.BORDERLINE,
    )
    for day in range(2, 9):
        recorded(day, 0.5)
    risen = recorded(9, 0.9)
    assert (risen.standing.status, risen.result.verdict) == ("above", "borderline")
    assert (risen.assessment.tone, risen.worklist_item.urgency) == ("attention", Urgency.ATTENTION)
    assert "departs from this person" in draft.conclusion(risen, risen.result)
    result, point, row, codes = exported(risen)
    assert (result["verdict"], result["verdict_with_norm"]) == ("borderline", "attention")
    assert (point["verdict_with_norm"], row["verdict_with_norm"]) == (
        "attention",
        "Needs attention",
    )
    assert codes == ["verdict-attention"]
    assert risen.result.assessed_against({"status": "within"}).verdict == "borderline"


def test_a_rise_counts_fully_though_the_interval_straddles_the_threshold(recorded):
    for day in range(1, 9):
        recorded(day, 0.5)
    risen = recorded(9, 0.78)
    assert (risen.result.verdict, risen.assessment.verdict) == ("normal", "attention")
    assert risen.worklist_item.urgency == Urgency.ATTENTION


def test_the_urgent_stand_above_older_referrals(recorded, screened, add_patient, clinician):
    screened(person=add_patient("Earlier"), complaints="Headache")
    assert URGENT_STATUS in screened(recorded(1, heart_rate_bpm=34))
    above, referrals = clinician.get("/worklist/").text.split('id="referrals"')
    assert URGENT_STATUS in above
    assert (
        referrals.index("Testpatient") < referrals.index(URGENT_STATUS) < referrals.index("Earlier")
    )


def test_an_urgent_finding_is_not_offered_and_cannot_be_accepted(recorded, patient, clinician):
    for day in range(1, 5):
        recorded(day, heart_rate_bpm=34)
    page = clinician.get(reverse("screening:accept", args=[patient.pk]))
    assert 'value="slow_rate" disabled' in page.text
    acceptance.accept(clinician.user, patient, page.context["candidates"][0].key, ["slow_rate"])
    assert patient.acceptances.get().findings == []


def test_accepting_a_borderline_finding_does_not_accept_worse(
    recorded, patient, clinician, screened
):
    for day in range(1, 5):
        recorded(day, heart_rate_bpm=105)
    (candidate,) = acceptance.candidates(patient)
    acceptance.accept(clinician.user, patient, candidate.key, ["fast_rate"])
    assert (
        'value="fast_rate" checked'
        in clinician.get(reverse("screening:accept", args=[patient.pk])).text
    )
    for bpm, is_new in ((105, False), (120, True)):
        recording = recorded(5, heart_rate_bpm=bpm)
        screened(recording)
        reasons = visits.read(recording.take.screening).suggestion.reasons
        assert any(reason.text.startswith("New:") for reason in reasons) == is_new


def as_first_released(recording, urgency, *codes, **values):
    """Leave the result and its worklist row as release 0.1.0 stored them."""
    added = ("urgent", "leads_read", "qtc_bazett_ms")
    report = {key: value for key, value in recording.result.report.items() if key not in added}
    del report["options"]["policy"]
    findings = [{"code": code, "message": f"Old {code}."} for code in codes]
    report |= {
        "algorithm_version": "1.0",
        "verdict": "attention",
        "findings": findings,
        "notes": [],
    }
    Result.objects.filter(job=recording.job).update(verdict="attention", report=report | values)
    leading = findings[0]["message"] if urgency == Urgency.URGENT else ""
    Item.objects.filter(recording=recording).update(urgency=urgency, urgent_finding=leading)


def test_what_the_first_release_stored_is_put_on_the_scale(recorded, exported):
    depressed, slow, slower = (recorded(day) for day in (1, 2, 3))
    as_first_released(depressed, Urgency.URGENT, "st_depression")
    as_first_released(slow, Urgency.ATTENTION, "slow_rate", heart_rate_bpm=46)
    as_first_released(slower, Urgency.ATTENTION, "flat_t", "slow_rate", heart_rate_bpm=35)
    import_module("webapp.ecg.recordings.migrations.0004_result_is_urgent").mark_urgent(apps, None)
    import_module("webapp.clinical.review.migrations.0003_urgent_finding").rank_on_the_scale(
        apps, None
    )
    assert list(Item.objects.values_list("recording", "urgency", "urgent_finding")) == [
        (slower.pk, Urgency.URGENT, "Old slow_rate."),
        (depressed.pk, Urgency.ATTENTION, ""),
        (slow.pk, Urgency.ATTENTION, ""),
    ]
    result, _, row, _ = exported(Recording.objects.get(pk=slower.pk))
    assert (result["urgent"], result["leads_read"], result["policy"]) == (True, ["I"], "papers")
    assert [found["severity"] for found in result["findings"]] == ["urgent", "attention"]
    assert row["reason"] == "Old slow_rate."
