"""Changing a recording's details, and withdrawing it."""

import html
import json
import re
from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.simulator.model import Model, simulate
from webapp.clinical.norms.models import Standing
from webapp.clinical.review.models import Report, Urgency
from webapp.ecg.recordings.models import Recording, Result
from webapp.people.audit.models import Action, Entry


@pytest.fixture
def open_editor(clinician):
    """Return a function that opens the form, and gives one that posts it with these changes."""

    def open_page(recording):
        url = reverse("recordings:edit", args=[recording.pk])
        page = clinician.get(url)
        shown = {field.name: field.value() or "" for field in page.context["form"]}
        shown["recorded_at"] = re.search(r'name="recorded_at" value="(.*?)"', page.text)[1]
        shown["opened_with"] = page.context["stale"].opened_with
        return lambda **typed: clinician.post(url, shown | {"reason": "A slip"} | typed)

    return open_page


@pytest.fixture
def withdraw(clinician):
    def post(recording, reason="Test signal"):
        url = reverse("recordings:withdraw", args=[recording.pk])
        return clinician.post(url, {"reason": reason}, follow=True)

    return post


@pytest.fixture
def fhir_report(clinician):
    def read(recording):
        response = clinician.get(reverse("exports:recording", args=[recording.pk, "fhir"]))
        return json.loads(response.content)["entry"][0]["resource"]

    return read


def test_a_wrong_rate_and_unit_are_mended_by_a_new_result(
    analysed, ecg_file, open_editor, work, clinician
):
    recording = analysed(ecg_file(heart_rate_bpm=80), rate_hz=250, unit="counts")
    wrong, original = recording.result, list(recording.originals.values())
    assert (round(wrong.heart_rate_bpm, -1), wrong.st_mv) == (40, None)

    open_editor(recording)(rate_hz=500, unit="mV", reason="The <b>manual</b> says 500")
    assert Recording.objects.get().result is None
    work()

    recording = Recording.objects.get()
    assert recording.result.heart_rate_bpm == pytest.approx(80, abs=2)
    assert recording.result.st_mv is not None
    assert recording.duration_s == pytest.approx(20)
    assert list(recording.originals.values()) == original
    page = clinician.get(recording.get_absolute_url()).text
    for words in ("250 → 500", "→ Millivolts", html.escape("The <b>manual</b> says 500")):
        assert words in page
    earlier = reverse("recordings:result", args=[wrong.pk])
    assert earlier in page
    assert clinician.get(earlier).status_code == 200
    assert Entry.objects.get(action=Action.CHANGED_RECORDING).detail == "given_rate_hz, given_unit"


def test_the_norm_follows_a_new_time_and_a_new_condition(recorded, open_editor, work):
    first, *_, last = [recorded(day) for day in range(1, 6)]
    open_editor(last)(recorded_at="2024-02-01T09:00")
    last.refresh_from_db()
    assert last.recorded_at == datetime(2024, 2, 1, 7, tzinfo=UTC)
    assert (last.standing.status, last.standing.needed) == ("learning", 3)
    assert Result.objects.count() == 5

    open_editor(first)(condition="load")
    work()
    assert Recording.objects.get(pk=first.pk).result.options["condition"] == "load"
    assert list(Standing.objects.values_list("status", flat=True)) == ["learning"] * 4


@pytest.mark.parametrize("change", [{"recorded_at": "2024-02-01T09:00"}, {"rate_hz": 480}])
def test_a_signed_report_stays_and_waits_for_an_amendment(
    change, recorded, open_editor, open_form, listed, clinician, work, fhir_report
):
    recording = recorded(1)
    open_form(clinician, recording)("Fine.")
    signed, stale = list(Report.objects.values()), open_form(clinician, recording)
    open_editor(recording)(**change)
    work()
    assert list(Report.objects.values()) == signed
    assert "Nothing was signed" in stale("Fine.").text
    assert listed(urgency=Urgency.CHANGED.value) == [recording]
    assert fhir_report(recording)["status"] == "preliminary"
    open_form(clinician, recording)("Still fine.")
    assert listed() == []
    assert fhir_report(recording)["status"] == "amended"


def test_what_is_left_alone_stays_to_the_second_even_in_a_repeated_hour(queued, open_editor):
    # 03:30 came twice that night in Kyiv.
    moment = datetime(2023, 10, 29, 1, 30, 17, tzinfo=UTC)
    Recording.objects.update(recorded_at=moment, time_source="file")
    assert open_editor(queued)(condition="load").status_code == 302
    queued.refresh_from_db()
    assert (queued.recorded_at, queued.time_source) == (moment, "file")
    assert queued.revisions.get().changes == {"condition": ["rest", "load"]}


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({}, "Nothing was changed"),
        ({"rate_hz": ""}, "does not state its sampling rate"),
        ({"rate_hz": "nan"}, "Enter a number"),
        ({"recorded_at": "2999-01-01T00:00"}, "between 1900 and now"),
        ({"recorded_at": "0001-01-01T00:00"}, "between 1900 and now"),
        ({"condition": "load", "reason": " "}, "required"),
    ],
)
def test_a_useless_change_is_refused(typed, message, queued, open_editor):
    before = list(Recording.objects.values())
    assert message in open_editor(queued)(**typed).text
    assert list(Recording.objects.values()) == before


def test_what_a_file_states_is_not_overruled(post_upload, open_editor):
    (channel,) = simulate(Model(duration_s=10)).recording.channels
    rows = "".join(f"{at / 500},{value:.4f}\n" for at, value in enumerate(channel.samples))
    post_upload(SimpleUploadedFile("a.csv", f"time (s),I (mV)\n{rows}".encode()))
    page = open_editor(Recording.objects.get())(rate_hz=250, unit="uV").text
    assert "states its own rate, 500 Hz" in page
    assert "states its own unit" in page


def test_an_older_tab_does_not_put_a_value_back(queued, open_editor):
    older = open_editor(queued)
    open_editor(queued)(recorded_at="2024-02-01T09:00")
    refused = older(condition="load", reason="After stairs")
    assert "Not saved" in refused.text
    assert 'value="After stairs"' in refused.text
    assert Recording.objects.get().condition == "rest"
    older(
        **refused.context["form"].data.dict()
        | {"opened_with": refused.context["stale"].opened_with}
    )
    queued.refresh_from_db()
    assert (queued.condition, queued.recorded_at.day) == ("load", 1)


def test_a_withdrawn_recording_counts_nowhere_until_that_is_undone(
    recorded, withdraw, clinician, patient, listed, by_token, fhir_report
):
    *_, fourth, last = [recorded(day) for day in range(1, 6)]
    api = by_token(clinician.user)

    def places():
        history = clinician.get(patient.get_absolute_url()).context
        texts = {
            "list": [each.pk for each in history["page"]],
            "trend": history["trend"],
            "worklist": [each.pk for each in listed()],
            "compare": clinician.get(reverse("comparison:compare", args=[last.pk])).text,
            "csv": clinician.get(reverse("exports:patient", args=[patient.pk, "trend"])).text,
            "api": api.get(f"/api/v1/patients/{patient.pk}/recordings").text,
            "api trend": api.get(f"/api/v1/patients/{patient.pk}/trend").text,
        }
        return {name: str(fourth.pk) in str(text) for name, text in texts.items()}

    assert "Withdrawn by Test User" in withdraw(fourth).text
    assert "withdrawn already" in withdraw(fourth, "Again").text
    assert not any(places().values()), places()
    assert Standing.objects.get(pk=last.pk).status == "learning"
    assert "Test signal" in clinician.get(patient.get_absolute_url()).text
    assert fhir_report(fourth)["status"] == "entered-in-error"
    assert api.get(f"/api/v1/recordings/{fourth.pk}/result").json()["is_withdrawn"]
    every = api.get(f"/api/v1/patients/{patient.pk}/recordings?include_withdrawn=true").json()
    (told,) = (each["revisions"] for each in every["items"] if each["withdrawn_at"])
    assert [(each["author"], each["reason"]) for each in told] == [("Test User", "Test signal")]

    undo = reverse("recordings:reinstate", args=[fourth.pk])
    assert "withdrawn anew" in clinician.post(undo, {"withdrawal": 0}, follow=True).text
    for _click in range(2):
        clinician.post(undo, {"withdrawal": fourth.revisions.last().pk})
    assert all(places().values()), places()
    assert Standing.objects.get(pk=last.pk).status == "within"
    assert [each.kind for each in fourth.revisions.all()] == ["reinstatement", "withdrawal"]


def test_an_open_page_cannot_sign_edit_or_move_what_was_withdrawn(
    recorded, withdraw, open_form, open_editor, clinician, add_patient, patient
):
    recording = recorded(1)
    sign, edit = open_form(clinician, recording), open_editor(recording)
    withdraw(recording)
    move = {"move": "", "source": patient.pk, "target": add_patient("Other").pk, "reason": "x"}
    moved = clinician.post(reverse("review:move", args=[recording.pk]), move)
    for refused in (sign("Fine."), edit(condition="load"), moved):
        assert "The recording is withdrawn." in refused.text
    assert not Report.objects.exists()
    assert Recording.objects.filter(patient=patient, condition="rest").exists()


def test_indication_and_medication_are_kept_and_mended_without_a_new_result(
    analysed, ecg_file, open_editor, clinician
):
    recording = analysed(ecg_file(duration_s=12), indication="Chest <b>pain</b>")
    assert html.escape("Chest <b>pain</b>") in clinician.get(recording.get_absolute_url()).text

    open_editor(recording)(medication="Sotalol")
    mended = Recording.objects.get()
    assert (mended.indication, mended.medication) == ("Chest <b>pain</b>", "Sotalol")
    assert mended.result == recording.result
    assert "Medication: not given → Sotalol" in clinician.get(mended.get_absolute_url()).text
    assert Entry.objects.get(action=Action.CHANGED_RECORDING).detail == "medication"
