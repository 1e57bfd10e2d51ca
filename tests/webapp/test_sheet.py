"""The page of a recording with several leads, and the paper that it is drawn on."""

import io
from dataclasses import replace

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION, eight_leads
from analysis.signals.leads import STANDARD_LEADS
from analysis.simulator.model import Model
from tests.harness.lead_files import as_upload, synthetic_leads
from webapp.ecg.recordings import paper, sheet_layout


def leads(*names, unread=()):
    return [
        {"name": name, "standard": name, "is_derived": False, "is_read": name not in unread}
        for name in names
    ]


def names(rows):
    return [" ".join(cell.name for cell in row) for row in rows]


def points(trace):
    return np.array([pair.split(",") for line in trace.lines for pair in line.split()], float)


def table(duration_s=10, lesion=None, dead=None):
    made, text = eight_leads(Model(duration_s, 250), lesion=lesion), io.BytesIO()
    columns = np.transpose([each.samples * (each.name != dead) for each in made.channels])
    np.savetxt(text, columns, "%.4f", ",", header=",".join(made.leads), comments="")
    return SimpleUploadedFile("ecg.csv", text.getvalue())


def test_twelve_leads_stand_in_their_usual_places_and_others_below():
    assert names(sheet_layout.rows(leads(*STANDARD_LEADS, "V7", "V8", "V9"), "3x4")) == [
        "I aVR V1 V4",
        "II aVL V2 V5",
        "III aVF V3 V6",
        "V7 V8 V9",
        "II",
    ]
    without_two = names(sheet_layout.rows(leads(*STANDARD_LEADS, unread=["II"]), "6x2"))
    assert (without_two[0], without_two[5], without_two[6]) == ("I V1", "aVF V6", "V1")


@pytest.mark.parametrize("few", [("MLII", "V5"), STANDARD_LEADS[:6]])
def test_a_few_leads_get_a_row_each(few):
    assert names(sheet_layout.rows(leads(*few), "3x4")) == list(few)


@pytest.mark.parametrize("gain", [5, 10])
def test_a_second_is_25_mm_and_a_millivolt_is_the_calibration_mark(gain):
    signals = np.zeros((12, 1000))
    signals[STANDARD_LEADS.index("aVL"), 300:400] = 1
    signals[STANDARD_LEADS.index("aVL"), 450:460] = np.nan
    drawn = paper.sheet(leads(*STANDARD_LEADS), signals, 100, calibrated=True, gain=gain)
    (trace,) = (each for each in drawn.traces if each.lead == "aVL")
    x, y = points(trace).T
    assert (x[y < 0].min(), x[y < 0].max(), y.min()) == (10 + 75, 10 + 99.75, -gain)
    assert len(trace.lines) == 2
    assert f"v-{gain}h5" in drawn.calibration


def test_a_short_recording_still_shows_every_lead_and_a_tall_wave_stays_on_the_paper():
    drawn = paper.sheet(leads(*STANDARD_LEADS), np.full((12, 400), 3.0), 100, calibrated=True)
    assert [len(points(trace)) for trace in drawn.traces] == [100] * 12 + [400]
    assert drawn.traces[0].baseline > 30


def test_an_infarction_opens_on_its_sheet_with_the_values_of_each_lead(analysed, clinician):
    recording = analysed(table(lesion=ACUTE_INFERIOR_INFARCTION, dead="V3"), rate_hz=250)
    page = clinician.get(recording.get_absolute_url())
    parts = ("verdict", "sheet", "measurements", "lead-cycles", "lead-portraits", "strip", "beta-t")
    places = [page.text.index(f'id="{part}"') for part in parts]
    assert places == sorted(places)
    remarks = {trace.lead: trace.remark for trace in page.context["paper"].traces}
    assert (remarks["I"], remarks["III"], remarks["V3"]) == ("", "derived", "left out")
    assert "7 recorded leads read" in page.text
    assert "<li>V3 left out" in page.text
    rows = {measure.key: values for measure, values in page.context["lead_rows"]}
    st_mv = dict(zip(STANDARD_LEADS, rows["st_mv"], strict=True))
    assert st_mv["III"] > st_mv["II"] > 0.2 > 0 > st_mv["aVL"]
    assert st_mv["V3"] is None
    tiles = {tile.name: tile for tile in page.context["tiles"]}
    assert [name for name, tile in tiles.items() if not tile.cycle] == ["V3"]


def test_swapped_arm_cables_are_marked_on_the_leads_that_they_change(analysed, clinician):
    channels = synthetic_leads()
    one, two = channels["I"], channels["II"]
    channels["I"] = replace(one, samples=-one.samples)
    channels["II"] = replace(two, samples=two.samples - one.samples)
    page = clinician.get(analysed(as_upload(channels)).get_absolute_url())
    swapped = {trace.label for trace in page.context["paper"].traces if trace.remark == "swapped"}
    assert swapped == {"I", "II", "III", "aVR", "aVL"}
    assert "what their names say: I, II, III, aVR, aVL." in page.text
    assert "inverted T wave" not in page.text


def test_a_standard_lead_is_spelt_as_usual_and_another_keeps_its_name():
    own = leads("AVR", "MLII", "vx")
    for lead, standard in zip(own, ("aVR", "II", None), strict=True):
        lead["standard"] = standard
    assert names(sheet_layout.rows(own)) == ["aVR", "MLII", "vx"]


def test_the_sheet_turns_to_the_end_and_refuses_what_it_cannot_draw(analysed, clinician):
    url = reverse("recordings:sheet", args=[analysed(table(24), rate_hz=250).result.pk])
    last = clinician.get(url, {"at": 999, "layout": "12x1"}).context
    assert last["sheet_s"] == (14, 24)
    assert [trace.width for trace in last["paper"].traces] == [250] * 12
    for wrong in ({"layout": "5x5"}, {"gain": 0}, {"at": -1}, {"at": "nan"}):
        assert clinician.get(url, wrong).status_code == 400


def test_one_lead_has_no_sheet(analysed, ecg_file, clinician):
    assert 'id="sheet"' not in clinician.get(analysed(ecg_file()).get_absolute_url()).text


@pytest.mark.parametrize("lead", ["I", "V5"])
def test_corrected_marks_set_the_intervals(analysed, ecg_file, clinician, work, lead):
    recording = analysed(ecg_file()) if lead == "I" else analysed(table(), rate_hz=250)
    url = reverse("recordings:correct", args=[recording.pk])
    marks = {"p_onset_ms": -220, "p_offset_ms": -110, "qrs_onset_ms": -50, "qrs_offset_ms": 54}
    version = clinician.get(url).context["form"]["version"].value()
    clinician.post(url, marks | {"version": version, "lead": lead})
    work()
    page = clinician.get(recording.get_absolute_url())
    report = page.context["report"]
    assert (report["pr_ms"], report["qrs_ms"]) == pytest.approx((170, 104), abs=4)
    assert "P wave from −220 to −110 ms" in page.text
    assert "QRS complex from −50 to 54 ms" in page.text
    assert clinician.get(url).context["form"]["qrs_offset_ms"].value() == 54
    if lead == "V5":
        assert "Portrait of lead V5 instead of I" in page.text
        assert {"I", "II", "V1", "V6"} <= set(report["leads_read"])
