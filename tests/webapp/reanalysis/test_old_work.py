"""What a new result does to the worklist and the journal."""

from dataclasses import replace

import pytest

import analysis
from analysis.findings.catalogue import finding
from webapp.clinical.review import services as review
from webapp.clinical.review.models import Item
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Job, Recording, Result
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import entries, services
from webapp.workplace.screening.models import Entry


@pytest.fixture
def screened(old, clinician, patient, site):
    """A routine screening, decided long ago."""
    employee = Employee.objects.create(patient=patient, site=site, badge="007")
    screening = employee.screenings.create(site=site, started_by=clinician.user)
    services.attach(screening, recording := old())
    entries.decide(clinician.user, screening, "fit", "Well")
    assert not Item.objects.exists()
    return recording


@pytest.fixture
def now_finds(monkeypatch):
    analyze = analysis.analyze

    def set_verdict(verdict):
        found = replace(finding("biphasic_t"), severity=verdict)
        changed = {"verdict": verdict, "findings": () if verdict == "unreadable" else (found,)}
        monkeypatch.setattr(
            analysis, "analyze", lambda *args, **more: replace(analyze(*args, **more), **changed)
        )

    return set_verdict


@pytest.mark.parametrize(("verdict", "is_listed"), [("borderline", False), ("attention", True)])
def test_a_routine_screening_comes_back_only_if_it_needs_attention(
    screened, now_finds, again, verdict, is_listed
):
    journal = list(Entry.objects.values())
    now_finds(verdict)
    again()
    assert Recording.objects.get().result.verdict == verdict
    assert Item.objects.exists() == is_listed
    assert list(Entry.objects.values()) == journal


def test_it_comes_back_when_it_turns_out_to_be_anothers(screened, again, clinician, add_patient):
    again()
    review.move(clinician.user, screened.pk, screened.patient_id, add_patient("Other"), "Mixed up")
    assert Item.objects.exists()


def test_what_waited_for_a_clinician_still_does(old, again):
    recording = old()
    again()
    assert Item.objects.get().recording == recording


def test_a_failure_that_was_set_aside_stays_aside(queued, clinician, again):
    Job.objects.update(state=Job.State.FAILED)
    review.dismiss(clinician.user, queued.pk, "No ECG", review.fingerprint(Recording.objects.get()))
    again()
    assert (Job.objects.count(), Item.objects.count()) == (1, 0)


def test_an_unreadable_result_does_not_replace_one_that_needs_attention(old, now_finds, again):
    recording = old()
    Result.objects.update(verdict="attention")
    changes.announce(recording.patient)
    now_finds("unreadable")
    assert "keeps its earlier result" in again().text
    assert Recording.objects.get().result == recording.result
