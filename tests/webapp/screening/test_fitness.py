"""Only a clinician lifts a referral or a "not fit", and every page says the same."""

import csv
import io

import pytest
from django.urls import reverse
from django.utils import timezone

from webapp.clinical.norms import acceptance
from webapp.clinical.review.models import Item
from webapp.ecg.recordings.models import Recording
from webapp.workplace.screening import visits
from webapp.workplace.screening.models import Entry, Screening


@pytest.fixture
def board(screener):
    return lambda: screener.get(reverse("journal:board")).context["people"][0].state


@pytest.fixture
def exported(screener):
    def read():
        content = screener.get(reverse("journal:export"), {"format": "csv"}).content
        rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
        return [(row["Decision"], row["In force"], row["Held now"]) for row in rows]

    return read


@pytest.fixture
def answer(clinician):
    def post(decision, entry=None):
        url = reverse("screening:referral", args=[(entry or Entry.objects.latest("at")).pk])
        return clinician.post(url, {"decision": decision, "reason": "Examined"}, follow=True)

    return post


@pytest.fixture
def released(visit, screener):
    """Return a function that writes an entry as release 0.1.0 did, under its rules."""

    def write(decision, answering=None, **fields):
        screening = answering or visit()
        screening.latest = screening.entries.create(
            site=screening.site,
            occurred_at=screening.started_at,
            kind="outcome" if answering else "decision",
            corrects=screening.latest,
            decision=decision,
            suggestion="refer",
            decided_by=screener.user,
            **fields,
        )
        screening.save()
        return screening

    return write


def correct(client, entry, **fields):
    return client.post(reverse("screening:correct", args=[entry.pk]), {"reason": "A slip"} | fields)


def test_a_stored_fit_gives_way_to_the_answer_that_followed_it(released, board, exported):
    referred = released("refer")
    released("fit")
    assert board() == "referred"
    released("not_fit", referred)
    assert board() == "not_fit"
    assert [row for row in exported() if row[1] == "Yes"] == [("Not fit", "Yes", "Not fit")]


def test_a_stored_fit_does_not_outlast_a_clinicians_repeat(released, board):
    referred = released("refer")
    released("fit")
    released("repeat", referred)
    assert board() == "waiting"


def test_a_stored_answer_closes_no_referral_that_it_did_not_show(
    released, board, clinician, answer
):
    released("refer", reasons=["The alcohol test is positive."])
    released("fit", released("refer"))
    assert board() == "referred"
    assert "alcohol test is positive" in clinician.get(reverse("review:worklist")).text
    answer("fit")
    assert board() == "cleared"


def test_one_referral_holds_every_reason_and_every_later_visit(
    visit, submit, clinician, screener, answer, board, exported
):
    first = visit()
    submit(first, decision="refer", alcohol="positive")
    opened = Entry.objects.get()
    submit(second := visit(), temperature_c="37,7")
    submit(second, decision="repeat", reason="Sat down", temperature_c="37,7")
    submit(visit(), decision="refer", complaints="Dizzy")
    (referral,) = clinician.get(reverse("review:worklist")).context["referrals"]
    assert referral.visit_count == 3
    for url in (reverse("review:worklist"), reverse("screening:referral", args=[opened.pk])):
        page = clinician.get(url).text
        assert all(words in page for words in ("alcohol test is positive", "37.7 °C", "Dizzy"))

    stale = answer("fit", opened).text
    assert "There is a new entry" in stale
    assert "Examined" in stale
    assert board() == "referred"
    answer("not_fit")
    assert not clinician.get(reverse("review:worklist")).context["referrals"]
    assert [row[0] for row in exported() if row[1] == "Yes"] == ["Not fit"]
    assert "Examined" in screener.get(first.get_absolute_url()).text


def test_a_screener_lifts_neither_a_referral_nor_a_not_fit(visit, submit, screener, answer, board):
    submit(visit(), decision="refer", reason="Pale")
    correct(screener, Entry.objects.get(), decision="fit")
    assert Entry.objects.count() == 1
    correct(screener, Entry.objects.get(), decision="repeat")
    assert board() == "referred"
    answer("not_fit")
    submit(visit(), decision="repeat", reason="x")
    again = visit()
    assert visits.read(again).suggestion.decision == "refer"
    assert "Only a clinician" in submit(again, decision="fit", reason="x").text
    assert board() == "not_fit"
    submit(again, decision="refer")
    answer("fit")
    assert board() == "cleared"


def test_mending_an_old_answer_lifts_no_newer_one(visit, submit, clinician, answer, board):
    for outcome in ("fit", "not_fit"):
        submit(visit(), decision="refer", reason="Pale")
        answer(outcome)
    correct(clinician, Entry.objects.get(decision="fit"), decision="fit")
    assert board() == "not_fit"
    correct(clinician, Entry.objects.get(decision="not_fit"), decision="fit")
    assert board() == "cleared"


def test_corrected_values_are_judged_again(visit, submit, screener, board):
    submit(visit(duration_s=12), decision="fit", systolic_mmhg=120, diastolic_mmhg=80)
    entry = Entry.objects.get()
    worse = {"systolic_mmhg": 200, "diastolic_mmhg": 120, "alcohol": "positive"}
    warned = correct(screener, entry, decision="fit", **worse).text
    assert "very high: 200/120" in warned
    assert "alcohol test is positive" in warned
    assert Entry.objects.count() == 1
    correct(screener, entry, decision="refer", **worse)
    assert Entry.objects.latest("at").suggestion == "refer"
    assert board() == "referred"


def test_each_valid_check_is_kept_and_counted(visit, submit, screener):
    screening = visit(duration_s=12)
    submit(screening, systolic_mmhg=190, temperature_c="366", alcohol="positive")
    reloaded = screener.get(screening.get_absolute_url())
    assert reloaded.context["form"]["alcohol"].value() == "positive"
    assert "very high: 190/—" in reloaded.text
    assert "alcohol test is positive" in reloaded.text


def test_the_first_press_of_refer_takes_a_complaint_that_was_just_typed(visit, submit):
    submit(visit(duration_s=12), decision="refer", complaints="Chest pain")
    assert Entry.objects.get().complaints == "Chest pain"


def test_an_older_tab_does_not_wipe_a_positive_test(visit, submit, screener):
    screening = visit(duration_s=12)
    older = screener.get(screening.get_absolute_url()).context
    submit(screening, alcohol="positive")
    fields = {"seen": older["visit"].fingerprint, "opened_with": older["stale"].opened_with}
    screener.post(screening.get_absolute_url(), fields | {"decision": "fit", "temperature_c": 36.6})
    screening.refresh_from_db()
    assert (screening.latest, screening.alcohol, screening.temperature_c) == (
        None,
        "positive",
        36.6,
    )


def test_a_visit_that_skips_a_check_does_not_wipe_out_its_value(visit, submit):
    submit(visit(), decision="repeat", systolic_mmhg=170, diastolic_mmhg=95)
    submit(visit(), decision="repeat")
    assert "Measure the blood pressure again" in submit(visit(), temperature_c=36.6).text


def test_a_wrong_person_is_cancelled_and_the_recording_goes_to_a_clinician(visit, screener):
    screening = visit(duration_s=12)
    recording = visits.read(screening).recording
    screener.post(reverse("screening:cancel", args=[screening.pk]))
    assert not Screening.objects.exists()
    assert Item.objects.get().recording == recording
    assert "wrong name" in recording.exclusions.in_force().get().reason


@pytest.mark.parametrize("is_withdrawn", [True, False])
def test_recordings_return_when_their_acceptance_was_a_mistake(
    visit, clinician, patient, is_withdrawn
):
    for number in range(4):
        visit(duration_s=15 + number, heart_rate_bpm=43)
    (candidate,) = acceptance.candidates(patient)
    acceptance.accept(clinician.user, patient, candidate.key, ["slow_rate"])
    assert Item.objects.count() == 0
    if is_withdrawn:
        acceptance.withdraw(clinician.user, patient, candidate.key)
    else:
        acceptance.accept(clinician.user, patient, candidate.key, [])
    assert Item.objects.count() == 4


def test_an_older_tab_does_not_bring_back_a_withdrawn_acceptance(visit, clinician, patient):
    for number in range(4):
        visit(duration_s=15 + number)
    (candidate,) = acceptance.candidates(patient)
    acceptance.accept(clinician.user, patient, candidate.key, [])
    url = reverse("screening:accept", args=[patient.pk])
    older = {"opened_with": clinician.get(url).context["stale"].opened_with}
    clinician.post(url, {"withdraw": candidate.key})
    assert "Not accepted" in clinician.post(url, older | {"accept": candidate.key}).text
    assert not patient.acceptances.in_force().exists()


def test_a_withdrawn_recording_clears_nobody(visit):
    screening = visit(duration_s=12)
    Recording.objects.update(withdrawn_at=timezone.now())
    assert visits.read(screening).suggestion.decision == "repeat"
