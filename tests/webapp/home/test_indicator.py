"""What the patient is told, and what reaches the clinician."""

import pytest
from django.urls import reverse
from django.utils import timezone

from webapp.clinical.history import trend
from webapp.clinical.review.models import Item

UNREADABLE = {"verdict": "unreadable"}


def is_listed(recording):
    return Item.objects.filter(recording=recording).exists()


@pytest.mark.parametrize(
    ("values", "facts", "state", "listed"),
    [
        ((0.52,), {}, "usual", False),
        ((0.63,), {}, "different", True),
        ((0.70,), {}, "marked", True),
        ((0.25,), {}, "marked", True),
        ((0.63,), {"error": 0.2}, "not_compared", False),
        ((0.5,), {"condition": "load"}, "not_compared", False),
        ((0.5, "irregular_rhythm"), {}, "unsure", True),
        ((0.5, "irregular_rhythm", "wide_qrs"), {}, "new", True),
        ((0.5, "atrial_fibrillation"), {}, "fibrillation", True),
        ((0.5,), {"rhythm": "paced"}, "other_rhythm", False),
        ((None, "flat_t"), {}, "new", True),
        ((0.5, "urgent st_elevation"), {}, "grave", True),
        ((0.5, "urgent fast_rate"), {}, "grave", True),
        ((0.5, "st_depression"), {}, "new", True),
        ((0.5, "borderline long_pr"), {}, "noted", True),
        ((0.5, "borderline symmetric_t"), {}, "usual", False),
        ((None, "note mains_hum"), UNREADABLE, "unreadable", False),
        ((None,), {"state": "queued"}, "waiting", True),
        ((None,), {"state": "failed"}, "failed", True),
        ((0.5,), {"hours_ago": 20}, "old", False),
        ((0.5, "urgent pause"), {"hours_ago": 20}, "grave", True),
        ((0.5, "wide_qrs"), {"hours_ago": 200}, "old_unseen", True),
    ],
)
def test_a_recording_after_a_norm(norm, send, told, values, facts, state, listed):
    recording = send(*values, **facts)
    assert (told(), is_listed(recording)) == (state, listed)
    assert not any(map(is_listed, norm))


def test_without_a_norm_nothing_reassures_and_a_finding_still_warns(send, told, at_home):
    assert told() == "nothing"
    send(0.5)
    assert told() == "learning"
    assert "3 more are needed" in at_home.get(reverse("home:today")).text
    send(0.5, "long_qtc")
    assert told() == "new"


@pytest.mark.parametrize(
    ("code", "state"),
    [("urgent pause", "earlier_grave"), ("flat_t", "earlier"), ("atrial_flutter", "earlier")],
)
def test_recording_again_does_not_cancel_a_warning(norm, send, told, sign, code, state):
    warning = send(0.5, code, hours_ago=1)
    send(0.5)
    assert told() == state
    sign(warning)
    assert told() == "usual"


def test_an_earlier_recording_does_not_speak_for_now(norm, send, told):
    earlier = send(0.5, hours_ago=1)
    send(0.63)
    assert told(reverse("home:recording", args=[earlier.pk])) == "old"


def test_a_finding_is_usual_only_once_a_clinician_accepts_it(send, told, sign, patient, clinician):
    days = [send(0.85, "symmetric_t", hours_ago=24 * ago) for ago in range(5, -1, -1)]
    sign(days[0])
    assert (told(), Item.objects.count()) == ("new", 5)
    patient.acceptances.create(lead="I", findings=["pause"], made_by=clinician.user)
    send(0.85, "symmetric_t")
    assert (told(), Item.objects.count()) == ("usual", 0)
    assert is_listed(send(0.85, "symmetric_t", "urgent pause"))
    assert told() == "grave"


def test_an_accepted_long_qtc_does_not_excuse_any_length(norm, send, told, patient, clinician):
    patient.acceptances.create(lead="I", findings=["long_qtc"], made_by=clinician.user)
    assert not is_listed(send(0.5, "long_qtc"))
    assert told() == "usual"
    assert is_listed(send(0.5, "urgent long_qtc"))
    assert told() == "grave"


def test_a_third_unreadable_recording_in_a_row_reaches_the_clinician(send):
    tries = [send(None, "note no_heartbeat", **UNREADABLE) for _ in range(3)]
    assert list(map(is_listed, tries)) == [False, False, True]


def test_the_clinician_sees_which_recordings_came_from_home(norm, send, clinician, patient):
    send(0.7)
    (group,) = trend.series(patient)["groups"]
    assert [point["from_home"] for point in group["points"]] == [True] * 6
    assert "From home" in clinician.get(reverse("review:worklist")).text


def test_a_withdrawn_recording_neither_warns_nor_reassures(norm, send, told, patient):
    send(0.63, hours_ago=2)
    withdrawn = [send(0.5, "urgent pause", hours_ago=1).pk, send(0.5).pk]
    patient.recordings.filter(pk__in=withdrawn).update(withdrawn_at=timezone.now())
    assert told() == "different"
