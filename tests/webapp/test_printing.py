"""The PDFs, as pdfplumber reads them."""

import io
import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pdfplumber
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

import analysis
from analysis import Corrections
from analysis.findings.catalogue import finding
from analysis.simulator.model import Shape
from tests.harness.signals import with_pause
from webapp.clinical.history.models import Note
from webapp.clinical.review import services as review
from webapp.ecg.recordings import corrections, originals, results, revisions
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.services import start_job
from webapp.exchange.printing import strip
from webapp.exchange.printing.history import history_pdf
from webapp.exchange.printing.recording import recording_pdf
from webapp.people.accounts.models import Role
from webapp.people.audit.models import Action, Entry

POINTS_PER_MM = 72 / 25.4
NAME = "Ґалаґан-Müller <b>Ωδή</b> & Łęcka"


def pages(pdf):
    return pdfplumber.open(io.BytesIO(pdf)).pages


def words(pdf):
    return " ".join(" ".join(page.extract_text() for page in pages(pdf)).split())


def sign(user, recording, text):
    recording.refresh_from_db()
    review.sign(user, recording.pk, text, review.fingerprint(recording))


def test_the_strip_is_true_to_scale(analysed, ecg_file):
    file = ecg_file(duration_s=7)
    drawn = pages(recording_pdf(analysed(file)))
    curves = [np.array(curve["pts"]) / POINTS_PER_MM for page in drawn for curve in page.curves]
    (trace,) = (points for points in curves if np.ptp(points[:, 0]) > 170)
    (mark,) = (points for points in curves if len(points) == 6)
    assert (mark[3, 0] - mark[2, 0], np.ptp(mark[:, 1])) == pytest.approx((5, 10), abs=0.01)
    along, height = trace[:, 0] - trace[0, 0], mark[0, 1] - trace[:, 1]
    assert len(file.truth.beat_times_s) > 5
    for beat_s in file.truth.beat_times_s:
        peak = np.argmax(np.where(abs(along - 25 * beat_s) < 5, height, -np.inf))
        assert along[peak] == pytest.approx(25 * beat_s, abs=0.1)
        assert height[peak] == pytest.approx(10 * file.truth.clean_mv[round(500 * beat_s)], abs=0.5)
    assert not any(page.images for page in drawn)


def test_a_pause_is_printed_whole_and_true_to_scale(analysed, ecg_file):
    samples, (from_s, to_s) = with_pause(ecg_file(duration_s=90).truth, after_beat=70, missing=5)
    rows = "\n".join(["I", *(f"{mv:.4f}" for mv in samples)])
    page = pages(recording_pdf(analysed(SimpleUploadedFile("pause.csv", rows.encode()))))[0]
    assert "URGENT · A clinician should look now" in page.extract_text()
    shade = pytest.approx(strip.MARKED.rgb(), abs=0.001)
    (mark,) = (rect for rect in page.rects if rect["non_stroking_color"] == shade)
    assert mark["width"] / POINTS_PER_MM == pytest.approx(25 * (to_s - from_s), abs=0.5)
    trace = np.array(next(curve["pts"] for curve in page.curves if len(curve["pts"]) > 1000))
    is_tall = np.median(trace[:, 1]) - trace[:, 1] > 5 * POINTS_PER_MM
    for edge in (mark["x0"], mark["x1"]):
        assert np.abs(trace[is_tall, 0] - edge).min() < POINTS_PER_MM
    assert not np.any(is_tall & (trace[:, 0] > mark["x0"] + 5) & (trace[:, 0] < mark["x1"] - 5))


def test_only_the_gravest_places_are_printed(queued):
    spans = (finding("irregular_rhythm", start_s=at, end_s=19) for at in (1, 2, 3, 4, 5))
    findings = (*spans, finding("pause", start_s=16, end_s=20, seconds=4))
    found = analysis.analyze(originals.read_stored(queued))
    results.save(queued.job, replace(found, verdict="attention", urgent=True, findings=findings))
    text = words(recording_pdf(Recording.objects.get()))
    assert re.findall(r"Marked at (\d:\d\d)", text) == ["0:16", "0:01", "0:02", "0:03"]
    assert "it goes on to 0:19" in text
    assert "Places not printed: 2" in text


def test_an_unsigned_report_is_preliminary_and_keeps_any_name(
    analysed, ecg_file, patient, clinician
):
    patient.family_name, patient.given_name = NAME, "Zoe\u0308 李"
    patient.save()
    recording = analysed(ecg_file(shape=Shape().with_beta_t(0.9)), unit="counts")
    response = clinician.get(reverse("printing:recording", args=[recording.pk]))
    text = words(response.content)
    for expected in (
        f"{NAME}, Zoë [U+674E]",
        "that the font lacks",
        "Borderline: The T wave",
        "not calibrated",
    ):
        assert expected in text
    assert "mm/mV" not in text
    assert f"Algorithm {recording.result.algorithm_version}" in text
    for page in pages(response.content):
        assert "PRELIMINARY" in page.extract_text()
        assert "not a certified medical device" in page.extract_text()
    assert "Müller" not in str(pdfplumber.open(io.BytesIO(response.content)).metadata)
    assert response["Content-Disposition"].endswith(f'"ecg-report-{recording.pk.hex[:8]}.pdf"')
    assert Entry.objects.get(action=Action.PRINTED_RECORDING).recording_id == recording.pk


def test_a_signed_report_stays_as_signed_until_it_is_amended(analysed, ecg_file, clinician, work):
    recording = analysed(ecg_file())
    sign(clinician.user, recording, "Висновок: <i>без змін</i>.\n" + "A long line.\n" * 90)
    recording.patient.family_name = "Renamed"
    recording.patient.save()
    clinician.user.full_name = "Second Name"
    clinician.user.save()
    start_job(recording, "")
    work()
    recording.refresh_from_db()
    text = words(recording_pdf(recording))
    for expected in ("Testpatient", "<i>без змін</i>", "Signed by Test User", "nobody has signed"):
        assert expected in text
    for absent in ("Renamed", "Second Name", "PRELIMINARY", "font lacks"):
        assert absent not in text
    sign(clinician.user, recording, "On second thoughts.")
    text = words(recording_pdf(recording))
    order = ("Renamed", "second thoughts.", "Second Name", "Висновок", "Testpatient")
    assert sorted(order, key=text.index) == list(order)
    assert "AMENDED" in text
    assert "nobody has signed" not in text


def test_a_moved_report_does_not_name_the_wrong_person(analysed, ecg_file, clinician, add_patient):
    recording = analysed(ecg_file())
    sign(clinician.user, recording, "Nothing of note.")
    review.move(clinician.user, recording.pk, recording.patient_id, add_patient("Rightful"), "Slip")
    recording.refresh_from_db()
    text = words(recording_pdf(recording))
    assert "Rightful" in text
    assert "filed under another person" in text
    assert "Testpatient" not in text
    assert "Nothing of note" not in text + words(history_pdf(recording.patient))


def test_a_recording_with_no_result_is_not_printed(queued, clinician):
    response = clinician.get(reverse("printing:recording", args=[queued.pk]), follow=True)
    assert "no result to print" in response.text


def test_the_history_has_the_trend_notes_and_conclusions(analysed, ecg_file, patient, clinician):
    url = reverse("printing:history", args=[patient.pk])
    assert "No recordings yet" in words(clinician.get(url).content)
    first = analysed(ecg_file(shape=Shape().with_beta_t(0.6)), recorded_at="2024-01-05T23:30")
    analysed(ecg_file(), recorded_at="2024-03-05T10:00", condition="load")
    sign(clinician.user, first, "Nothing of note.")
    Note.objects.create(
        patient=patient, date="2024-02-01", text="<b>Бісопролол", made_by=clinician.user
    )
    text = words(clinician.get(url).content)
    for expected in (
        "1 Feb 2024: <b>Бісопролол",
        "Lead I · After load",
        "Nothing of note. Signed by Test User",
        "Preliminary",
        "still needed: 3",
    ):
        assert expected in text
    beta_t = re.search(r"5 Jan 2024, 23:30 At rest, I 66 (\S+)", text)[1]
    assert float(beta_t) == pytest.approx(0.6, abs=0.015)
    assert Entry.objects.filter(action=Action.PRINTED_HISTORY, patient_id=patient.pk).count() == 2
    assert "no part of a signed report" in words(recording_pdf(first))


def correct(user, recording, work, **changes):
    recording.refresh_from_db()
    seen = corrections.version(recording)
    corrections.correct(user, recording, seen, "I", Corrections(**changes))
    work()
    recording.refresh_from_db()


def test_an_amended_report_leads_with_the_present_values(
    analysed, ecg_file, clinician, member, site, work
):
    recording = analysed(ecg_file())
    old_ms = recording.result.report["qt_ms"]
    sign(clinician.user, recording, "All is well.")
    colleague = member(site, Role.CLINICIAN).user
    colleague.full_name = "Test Colleague"
    colleague.save()
    correct(colleague, recording, work, t_bounds_s=(0.15, 0.5))
    correct(clinician.user, recording, work, t_bounds_s=(0.15, 0.5), left_out_s=((1, 3),))
    new_ms = recording.result.report["qt_ms"]
    assert new_ms > old_ms + 100
    unsigned = pages(recording_pdf(recording))[0].extract_text()
    assert "nobody has signed: Urgent (corrected)" in unsigned
    assert "QT interval is long" in unsigned
    for label in ("No findings · as signed, now out of date", "Values · as signed", "OUT OF DATE"):
        assert label in unsigned

    sign(clinician.user, recording, "The T wave ends later.")
    first, *others = (page.extract_text() for page in pages(recording_pdf(recording)))
    order = ("QT interval is long", "ends later", f"QT {new_ms} ms", "superseded", "All is well")
    assert sorted(order, key=first.index) == list(order)
    assert re.search(r"Corrected by Test Colleague, .*: T wave from 150 to 500 ms\n", first)
    assert re.search(r"Corrected by Test User, .*: 1.00–3.00 s left out\n", first)
    assert f"QT {old_ms} ms" not in first
    assert "SUPERSEDED" not in first
    (old,) = (page for page in others if f"QT {old_ms} ms" in page)
    assert all("SUPERSEDED RESULT" in page for page in others[others.index(old) :])

    history = words(history_pdf(recording.patient))
    order = ("ends later", "on a superseded result", "All is well")
    assert sorted(order, key=history.index) == list(order)


def test_a_result_that_is_signed_again_is_not_called_superseded(
    analysed, ecg_file, clinician, work
):
    recording = analysed(ecg_file())
    sign(clinician.user, recording, "First.")
    sign(clinician.user, recording, "An addition.")
    assert "superseded" not in words(recording_pdf(recording)).lower()
    correct(clinician.user, recording, work, flip=True)
    sign(clinician.user, recording, "Flipped.")
    corrections.restore(clinician.user, recording, corrections.version(recording))
    sign(clinician.user, recording, "Not flipped after all.")
    text = words(recording_pdf(recording))
    assert re.findall(r"(\w+ ?\d?), on a superseded result", text) == ["Amendment 2"]
    assert text.index("Superseded result") < text.index("Polarity flipped")


def test_a_signed_report_says_when_its_recording_is_being_analysed_again(
    analysed, ecg_file, clinician
):
    recording = analysed(ecg_file())
    sign(clinician.user, recording, "Nothing of note.")
    start_job(recording, "")
    assert "has no result just now" in words(recording_pdf(recording))


def test_a_report_says_who_changed_its_time_and_that_nobody_signed_that(
    analysed, ecg_file, clinician
):
    recording = analysed(ecg_file(), recorded_at="2024-01-05T10:00")
    sign(clinician.user, recording, "Nothing of note.")
    later = {"recorded_at": datetime(2024, 1, 5, 9, tzinfo=UTC)}
    revisions.edit(clinician.user, recording, later, None, "A slow clock")
    recording.refresh_from_db()
    text, history = words(recording_pdf(recording)), words(history_pdf(recording.patient))
    assert re.search("Changed by Test User, .* 5 Jan 2024, 10:00 → 5 Jan 2024, 11:00", text)
    assert "Preliminary" in history
    assert all("changed after this report was signed" in each for each in (text, history))
    sign(clinician.user, recording, "The same.")
    assert "changed after" not in words(recording_pdf(recording))


@pytest.mark.parametrize("is_signed", [False, True])
def test_a_withdrawn_recording_says_so_on_every_page(analysed, ecg_file, clinician, is_signed):
    recording = analysed(ecg_file())
    if is_signed:
        sign(clinician.user, recording, "Nothing of note.")
    revisions.withdraw(clinician.user, recording, "A test signal")
    recording.refresh_from_db()
    pdf = recording_pdf(recording)
    assert all("WITHDRAWN" in page.extract_text() for page in pages(pdf))
    assert re.search("Withdrawn by Test User, .* A test signal .*No findings", words(pdf))


def test_the_history_sets_a_withdrawn_recording_apart(analysed, ecg_file, patient, clinician):
    analysed(ecg_file(), recorded_at="2024-01-05T10:00")
    wrong = analysed(ecg_file(shape=Shape().with_beta_t(1)), recorded_at="2024-03-05T10:00")
    sign(clinician.user, wrong, "Refer at once.")
    revisions.withdraw(clinician.user, wrong, "A test signal")
    text = words(history_pdf(patient))
    assert "5 Mar 2024, 10:00 At rest — — — Withdrawn" in text
    assert "Latest readable recording, 5 Jan 2024" in text
    assert "still needed: 3" in text
    for absent in ("Needs attention", "Refer at once"):
        assert absent not in text


def test_the_history_names_the_files_of_one_time_newest_first(analysed, ecg_file, patient):
    analysed(ecg_file("alone.csv"), recorded_at="2024-01-04T10:00")
    for name in ("b.csv", "<i>c.csv", "a.csv"):
        analysed(ecg_file(name), recorded_at="2024-01-05T10:00")
    text = words(history_pdf(patient))
    assert re.findall(r"\S+\.csv", text) == ["a.csv", "<i>c.csv", "b.csv", "a.csv"]
