import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone

from webapp.acquisition.live import access
from webapp.clinical.norms import decisions
from webapp.clinical.review.models import Item
from webapp.operations.examples import services as examples
from webapp.workplace.screening import entries, visits
from webapp.workplace.screening.models import Entry


def test_nothing_is_decided_unseen_unexplained_or_twice(visit, submit, screener):
    screening = visit(duration_s=12)
    assert not Item.objects.exists()
    assert "Give a reason" in submit(screening, decision="refer").text
    assert "outside what can be" in submit(screening, decision="fit", temperature_c="366").text
    assert "Give both" in submit(screening, decision="fit", systolic_mmhg="120").text
    assert "has changed" in submit(screening, decision="fit", temperature_c="38,5").text
    submit(screening, temperature_c="36,6")
    assert not Entry.objects.exists()
    submit(screening, decision="fit", temperature_c="36,6")
    again = screener.post(screening.get_absolute_url(), {"decision": "refer", "reason": "x"})
    assert "decided already" in again.text
    entry = Entry.objects.get()
    assert (entry.decision, entry.temperature_c, entry.badge) == ("fit", 36.6, "007")


def test_a_referral_without_an_ecg_goes_to_the_clinician_and_back(
    visit, submit, screener, clinician, queued
):
    submit(visit(), decision="refer", reason="Looks pale")
    url = reverse("screening:referral", args=[Entry.objects.get().pk])
    worklist = clinician.get(reverse("review:worklist")).text
    assert worklist.index(url) < worklist.index(queued.get_absolute_url())
    assert visits.read(visit()).suggestion.decision == "refer"
    assert "Looks pale" in clinician.get(url).text
    clinician.post(url, {"decision": "not_fit", "reason": "Sent home"})
    assert url not in clinician.get(reverse("review:worklist")).text
    assert "Sent home" in screener.get(reverse("screening:station")).text
    correction = reverse("screening:correct", args=[Entry.objects.get(kind="outcome").pk])
    screener.post(correction, {"decision": "fit", "reason": "He insists"})
    assert Entry.objects.count() == 2


def test_a_correction_is_a_new_entry_and_the_journal_cannot_be_changed(visit, submit, screener):
    screening = visit()
    submit(screening, decision="repeat")
    first = Entry.objects.get()
    for _ in range(2):
        url = reverse("screening:correct", args=[first.pk])
        screener.post(url, {"decision": "refer", "reason": "A slip", "alcohol": "positive"})
    screening.refresh_from_db()
    assert (screening.latest.corrects, screening.latest.alcohol) == (first, "positive")
    assert screening.latest.occurred_at == first.occurred_at
    assert Entry.objects.count() == 2
    for change in (lambda: Entry.objects.update(decision="fit"), Entry.objects.all().delete):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            change()


def test_removing_the_examples_removes_their_entries(visit, clinician, patient, site):
    screening = visit(duration_s=12)
    type(patient).objects.update(is_synthetic=True)
    entries.correct(clinician.user, entries.decide(clinician.user, screening, "fit"), "fit", "x")
    examples.remove(clinician.user, type(site).objects.all())
    assert not Entry.objects.exists()


def test_an_accepted_norm_holds_until_it_is_restarted(visit, clinician, patient):
    def awaiting():
        return [person for person, _ in clinician.get(reverse("screening:norms")).context["rows"]]

    for number in range(4):
        assert awaiting() == []
        last = visit(duration_s=15 + number, heart_rate_bpm=43)
    assert awaiting() == [patient]
    assert (visits.read(last).suggestion.decision, Item.objects.count()) == ("repeat", 4)
    url = reverse("screening:accept", args=[patient.pk])
    (candidate,) = clinician.get(url).context["candidates"]
    clinician.post(url, {"accept": candidate.key, "findings": ["slow_rate", "wide_qrs"]})
    assert patient.acceptances.get().findings == ["slow_rate"]
    assert awaiting() == []
    assert (visits.read(last).suggestion.decision, Item.objects.count()) == ("fit", 0)
    decisions.restart(clinician.user, patient, timezone.now(), "New medicine")
    after = visit(duration_s=20, heart_rate_bpm=43)
    assert (visits.read(after).suggestion.decision, Item.objects.count()) == ("repeat", 1)


def test_a_screener_watches_screenings_and_no_other_recording(visit, screener, patient, site):
    own, other = (
        patient.live_sessions.create(
            recorder=site.recorders.create(name=name), started_by=screener.user, length_s=30
        )
        for name in "AB"
    )
    visit().takes.create(session=own)
    assert [access.watched(screener.user, each.pk) for each in (own, other)] == [own, None]
