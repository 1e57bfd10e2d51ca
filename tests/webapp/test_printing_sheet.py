"""The landscape sheet of several leads, as pdfplumber reads it."""

from dataclasses import asdict, replace

import numpy as np
import pytest

from analysis.findings.catalogue import finding
from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION
from analysis.signals.leads import STANDARD_LEADS
from tests.harness import lead_files
from tests.harness.lead_files import add_to_report, as_upload, synthetic_leads
from tests.webapp.test_printing import POINTS_PER_MM, pages, sign, words
from webapp.ecg.recordings import revisions
from webapp.exchange.printing.recording import recording_pdf


def drawn(page):
    """Return the calibration marks and the traces, in mm from the page's top left corner."""
    curves = [np.array(curve["pts"]) / POINTS_PER_MM for curve in page.curves]
    return [each for each in curves if len(each) == 6], [each for each in curves if len(each) > 100]


def test_every_lead_is_in_its_cell_and_true_to_scale(analysed):
    channels = synthetic_leads(ACUTE_INFERIOR_INFARCTION)
    first, second, *_ = pages(recording_pdf(analysed(as_upload(channels))))
    assert (first.width, first.height) == pytest.approx(np.array([297, 210]) * POINTS_PER_MM)
    assert second.width < second.height
    assert "25 mm/s, 10 mm/mV" in first.extract_text()
    assert not first.images

    marks, traces = drawn(first)
    assert (len(marks), len(traces)) == (4, 13)
    for mark in marks:
        assert (mark[3, 0] - mark[2, 0], np.ptp(mark[:, 1])) == pytest.approx((5, 10), abs=0.01)
    mv = {name: channel.samples for name, channel in channels.items()}
    one, two = mv["I"], mv["II"]
    mv |= {"III": two - one, "aVR": -(one + two) / 2, "aVL": one - two / 2, "aVF": two - one / 2}
    names = [*(name for row in range(3) for name in STANDARD_LEADS[row::3]), "II"]
    labels = [(w["text"], w["x0"], w["bottom"]) for w in first.extract_words()]
    for at, (name, trace) in enumerate(zip(names, traces, strict=True)):
        zero, time_s = marks[at // 4][0, 1], (trace[:, 0] - traces[0][0, 0]) / 25
        span_s = (0, 10) if at == 12 else (2.5 * (at % 4), 2.5 * (at % 4 + 1))
        assert (time_s[0], time_s[-1]) == pytest.approx(span_s, abs=0.005)
        true_mm = 10 * np.interp(time_s, np.arange(len(one)) / 500, mv[name])
        # Cleaning may move the level, and nothing else.
        assert np.ptp(zero - trace[:, 1] - true_mm) < 0.6, name
        assert any(
            text == name
            and 0 < x / POINTS_PER_MM - trace[0, 0] < 25
            and 0 < zero - y / POINTS_PER_MM < 10
            for text, x, y in labels
        ), name


def test_the_head_says_who_found_what_and_where(analysed, clinician):
    recording = analysed(
        as_upload(synthetic_leads(heart_rate_bpm=72)), indication="Angina", medication="Aspirin"
    )
    found = finding("inverted_t", leads=("V2", "V3"), start_s=0, end_s=10)
    add_to_report(recording, findings=[asdict(found)], machine=lead_files.MACHINE)
    sign(clinician.user, recording, "Agreed.")
    pdf = recording_pdf(recording)
    sheet = " ".join(pages(pdf)[0].extract_text(use_text_flow=True).split())
    ours, _, theirs = sheet.partition("The machine’s own reading")
    for expected in ("Testpatient", "Indication: Angina", "Medication: Aspirin", "Rhythm: sinus"):
        assert expected in ours
    assert "Heart rate 72 bpm" in ours
    assert "V2" in ours.partition("Borderline:")[2]
    for expected in ("<b>ACUTE MI</b>", "QT 517 ms", "QRS axis −14°", "Signed by Test User"):
        assert expected in theirs
    assert "PRELIMINARY" not in sheet
    assert all("MACHINE: ACUTE" in page.extract_text() for page in pages(pdf))
    assert "Where the findings are · Lead V2" in words(pdf)
    assert "Each lead" in words(pdf)

    revisions.withdraw(clinician.user, recording, "A test signal")
    recording.refresh_from_db()
    assert "Do not rely on it" in pages(recording_pdf(recording))[0].extract_text()


def test_long_texts_stay_off_the_trace_and_are_printed_in_full(analysed, patient, clinician):
    patient.family_name = "Longname " * 11
    patient.save()
    medication = " ".join(f"drug{n}" for n in range(60))
    recording = analysed(as_upload(synthetic_leads()), medication=medication, indication="x" * 500)
    said = [f"statement{n}" for n in range(40)]
    many = [asdict(finding("tall_t", leads=("V2",), mv=1 + n / 100)) for n in range(30)]
    add_to_report(recording, findings=many, machine=lead_files.MACHINE | {"statements": said})
    sign(clinician.user, recording, "A long conclusion.\n" * 60 + "Its end.")
    pdf = recording_pdf(recording)
    sheet = pages(pdf)[0]
    rules = [line for line in sheet.lines if line["height"] > 100 * POINTS_PER_MM]
    paper = (0, rules[0]["top"], sheet.width, rules[0]["bottom"])
    assert set(sheet.crop(paper).extract_text().split()) == {*STANDARD_LEADS, "·", "derived"}
    assert sheet.extract_text(use_text_flow=True).count("continued in the report") == 4
    assert {*medication.split(), *said, "1.29", "end."} <= set(words(pdf).split())


@pytest.mark.parametrize(
    ("only", "rows"), [(("II", "V5"), 2), (("I", "II"), 6), (("V1", "V2", "V3"), 3)]
)
def test_fewer_leads_get_a_whole_row_each(analysed, only, rows):
    _marks, traces = drawn(pages(recording_pdf(analysed(as_upload(synthetic_leads(), only))))[0])
    assert [round(np.ptp(trace[:, 0])) for trace in traces] == [250] * rows


def test_a_short_recording_fills_every_column_and_a_dead_lead_is_named(analysed):
    channels = lead_files.without_signal(synthetic_leads(duration_s=7), "V3")
    sheet = pages(recording_pdf(analysed(as_upload(channels))))[0]
    assert "all columns start together" in sheet.extract_text()
    assert "V3 · left out" in sheet.extract_text()
    assert np.ptp(drawn(sheet)[1][3][:, 0]) == pytest.approx(62.5, abs=0.1)


def test_counts_get_no_calibration_mark(analysed):
    channels = {
        name: replace(each, samples=np.round(400 * each.samples), unit="counts")
        for name, each in synthetic_leads().items()
    }
    pdf = recording_pdf(analysed(as_upload(channels), unit="counts"))
    assert drawn(pages(pdf)[0])[0] == []
    assert "mm/mV" not in words(pdf)


def test_an_old_result_keeps_its_portrait_report(analysed):
    recording = analysed(as_upload(synthetic_leads()))
    lead_files.make_old(recording)
    assert all(page.width < page.height for page in pages(recording_pdf(recording)))


def test_tall_waves_are_neither_shrunk_nor_cut_off(analysed):
    channels = {n: replace(c, samples=2.5 * c.samples) for n, c in synthetic_leads().items()}
    sheet = pages(recording_pdf(analysed(as_upload(channels))))[0]
    marks, traces = drawn(sheet)
    assert np.ptp(traces[-1][:, 1]) == pytest.approx(10 * np.ptp(channels["II"].samples), rel=0.02)
    assert np.diff([mark[0, 1] for mark in marks]).min() > 15
    assert "cut off" not in sheet.extract_text()
