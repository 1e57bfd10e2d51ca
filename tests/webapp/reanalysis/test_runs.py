from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

import analysis
from webapp.clinical.review import services as review
from webapp.ecg.recordings import corrections, differences, revisions
from webapp.ecg.recordings.models import Recording, Result
from webapp.ecg.studies import services as studies
from webapp.ecg.studies.kinds import KINDS, Kind
from webapp.ecg.studies.models import Study
from webapp.operations.reanalysis import tasks
from webapp.operations.reanalysis.models import Run, Step
from webapp.people.accounts.models import Site
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient

LEFT_OUT = analysis.Corrections(left_out_s=((1.0, 2.0),))


def now(recording):
    return Recording.objects.get(pk=recording.pk)


def sign(user, recording):
    review.sign(user, recording.pk, "Seen.", review.fingerprint(now(recording)))


def withdraw(user, recording):
    revisions.withdraw(user, recording, "A test.")


def correct(user, recording):
    corrections.correct(user, recording, corrections.version(now(recording)), "I", LEFT_OUT)


def test_each_unsigned_recording_of_the_site_gets_one_new_result(
    old, press, finish, again, clinician, other_site
):
    first, second, signed, withdrawn, foreign = (old() for _ in range(5))
    sign(clinician.user, signed)
    withdraw(clinician.user, withdrawn)
    stranger = Patient.objects.create(site=other_site, family_name="Synthetic")
    Recording.objects.filter(pk=foreign.pk).update(patient=stranger)
    assert "2 unsigned recordings have outdated results" in press("page").text

    press("start")
    assert "0 of 2 done" in press("start").text
    assert list(Step.objects.values_list("queue", flat=True)) == ["long"]
    assert [now(each).result for each in (first, second)] == [first.result, second.result]
    finish()

    page = again().text
    assert "2 recordings got new results" in page
    assert "Testpatient" not in page
    assert {now(each).result.algorithm_version for each in (first, second)} == {"2.0"}
    assert all(now(each).result == each.result for each in (signed, withdrawn, foreign))
    assert Result.objects.count() == 7
    earlier = reverse("recordings:result", args=[first.result.pk])
    assert earlier in clinician.get(first.get_absolute_url()).text
    assert Entry.objects.filter(action=Action.STARTED_REANALYSIS).count() == 1


def test_a_change_of_rule_outdates_a_result(analysed, ecg_file, again):
    recording = analysed(ecg_file())
    assert "No unsigned recording" in again().text
    Site.objects.update(policy="papers")
    again()
    assert now(recording).result.options["policy"] == "papers"


def test_the_chosen_lead_and_the_corrections_are_carried_over(old, again, clinician, work):
    recording = old({"lead": "I"})
    correct(clinician.user, recording)
    work()
    again()
    result = now(recording).result
    automatic = result.job.automatic.result
    assert result.options["corrections"]["left_out_s"] == [[1.0, 2.0]]
    assert (automatic.algorithm_version, automatic.options["portrait_lead"]) == ("2.0", "I")
    assert automatic.options["corrections"]["left_out_s"] == []
    assert [step.author for step, _ in differences.authors(result)] == [clinician.user]
    corrections.restore(clinician.user, recording, corrections.version(now(recording)))
    assert now(recording).result == automatic


@pytest.mark.parametrize("is_under_way", [False, True])
@pytest.mark.parametrize("act", [sign, withdraw, correct, "stop"])
def test_what_is_done_meanwhile_wins(old, press, finish, clinician, monkeypatch, act, is_under_way):
    recording, analyze = old(), analysis.analyze

    def interfere():
        return press(act) if act == "stop" else act(clinician.user, recording)

    def interrupted(*args, **kwargs):
        interfere()
        return analyze(*args, **kwargs)

    press("start")
    if is_under_way:
        monkeypatch.setattr(analysis, "analyze", interrupted)
    else:
        interfere()
    finish()
    assert list(Result.objects.all()) == [recording.result]
    assert now(recording).job == recording.job
    assert not Step.objects.filter(state=Step.State.FAILED)
    assert Run.objects.get().ended_at


def test_a_failure_keeps_the_earlier_result_and_the_run_goes_on(old, again):
    damaged, sound = sorted((old(), old()), key=lambda each: each.pk)
    default_storage.delete(damaged.originals.get().file.name)
    assert "1 recording could not be analysed" in again().text
    assert now(damaged).result == damaged.result
    assert now(sound).result != sound.result


def test_the_sweep_carries_on_after_a_killed_worker(old, press, finish):
    recordings = old(), old()
    press("start")
    # Killed in the first step, and then between the two.
    Step.objects.update(state="running", attempts=1, touched_at=timezone.now() - timedelta(hours=1))
    tasks.sweep()
    tasks.running.run(Step, str(Step.objects.get().pk), tasks.renewing.renew)
    tasks.sweep()
    finish()
    assert all(now(each).result != each.result for each in recordings)


def test_no_study_is_queued_or_lost(old, again, monkeypatch):
    studied, _ = old(), old()
    monkeypatch.setitem(KINDS, "trial", Kind("unused", "builtins.bool"))
    study = studies.current("trial", studied, {})
    again()
    assert list(Study.objects.all()) == [study]
    assert studies.current("trial", now(studied), {}) == study
