import re
from dataclasses import asdict, replace

import numpy as np
import pytest
from django.urls import reverse

import analysis
from analysis.findings.catalogue import finding
from analysis.result import Contribution
from analysis.simulator.model import Interference, Shape, Wave
from webapp.ecg.recordings import charts, originals, places, results
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.views import charts as chart_views


@pytest.fixture
def fetch(clinician):
    def get(name, recording, *args, **query):
        return clinician.get(
            reverse(f"recordings:{name}", args=[recording.result.pk, *args]), query
        )

    return get


def test_a_healthy_ecg_reads_no_findings(clinician, analysed, ecg_file):
    page = clinician.get(analysed(ecg_file()).get_absolute_url()).text
    assert ">No findings</h2>" in page
    assert "Below the threshold" in page


def test_a_symmetric_t_wave_is_shown_with_its_reason(clinician, analysed, ecg_file):
    recording = analysed(ecg_file(shape=Shape().with_beta_t(0.85)))
    page = clinician.get(recording.get_absolute_url()).text
    assert ">Borderline</h2>" in page
    for words in ("lost its usual slow rise", "At or above the threshold", "alone: attention"):
        assert words in page
    assert "Judged by the evidence policy" in page


def verdict_card(client, recording):
    page = client.get(recording.get_absolute_url()).text
    return page.split('id="verdict"')[1].split("</section>")[0]


def test_many_findings_are_folded_but_nothing_urgent_and_no_caveat(clinician, queued):
    urgent = [finding("pause", start_s=at, end_s=at + 3, seconds=3) for at in (1, 5, 9, 13)]
    found = replace(
        analysis.analyze(originals.read_stored(queued)),
        verdict="attention",
        urgent=True,
        findings=(*urgent, finding("paced"), finding("tall_t", mv=1.5)),
        notes=(finding("electrodes_swapped"), finding("negative_qrs")),
    )
    results.save(queued.job, found)
    shown, folded = verdict_card(clinician, queued).split("<details")
    assert shown.count("No beat comes") == shown.count(">Urgent</span>") == 4
    assert "may be swapped" in shown
    assert "Attention (1) · Borderline (1) · Note (1)" in folded
    assert all(words in folded for words in ("pacemaker", "unusually tall", "complex points down"))


def test_a_result_of_0_1_0_keeps_its_sentence_and_its_rule(clinician, analysed, ecg_file):
    recording = analysed(ecg_file())
    report = recording.result.report | {
        "algorithm_version": "1.0",
        "findings": [{"code": "symmetric_t", "message": "As it was <said> then."}],
    }
    del report["qtc_bazett_ms"], report["options"]["policy"]
    Result.objects.update(report=report, verdict="attention")
    page = clinician.get(recording.get_absolute_url()).text
    assert "As it was &lt;said&gt; then." in page
    assert "Judged by the papers’ policy" in page
    assert "data-start" not in page
    assert "Bazett" not in page
    assert clinician.get(reverse("printing:recording", args=[recording.pk])).status_code == 200


def test_both_qtc_are_named_and_withheld_values_do_no_harm(clinician, queued):
    withheld = dict.fromkeys(("qt_ms", "qtc_ms", "qtc_bazett_ms", "alpha_qrs_deg"))
    results.save(queued.job, replace(analysis.analyze(originals.read_stored(queued)), **withheld))
    page = clinician.get(queued.get_absolute_url()).text
    values = page.split('id="values"')[1].split("</section>")[0]
    assert values.count("Not measured") == 3
    assert "Fridericia" in values
    assert "Bazett" in values
    assert "α<sub>QRS" not in page
    assert clinician.get(reverse("printing:recording", args=[queued.pk])).status_code == 200


def test_a_wave_is_marked_in_a_beat_of_the_finding_s_own_span(analysed, ecg_file):
    file = ecg_file(duration_s=180)
    result = analysed(file).result
    for start_s in (0, 60, 120):
        found = finding("inverted_t", start_s=start_s, end_s=start_s + 60)
        ((_, place),) = places.placed(result, [found])
        beat_s = file.truth.beat_times_s[file.truth.beat_times_s < place.start_s][-1]
        assert start_s <= beat_s <= start_s + 60
        assert beat_s + 0.05 < place.start_s < beat_s + Shape().t.centre_s < place.end_s
        assert place.end_s < beat_s + 0.5


def test_the_small_trend_ends_at_this_recording_and_holds_only_its_like(
    clinician, analysed, ecg_file
):
    days = ((9, 0.8, "rest"), (1, 0.5, "rest"), (3, 0.9, "load"), (5, 0.6, "rest"))
    *_, shown = (
        analysed(
            ecg_file(shape=Shape().with_beta_t(beta_t)),
            recorded_at=f"2024-03-0{day}T08:00",
            condition=condition,
        )
        for day, beta_t, condition in days
    )
    points = clinician.get(shown.get_absolute_url()).context["recent"].points
    assert [point.value for point in points] == pytest.approx([0.5, 0.6], abs=0.03)
    undone = shown.result.report | {"notes": [asdict(finding("high_pass_undone", hz=0.5))]}
    Result.objects.exclude(pk=shown.result.pk).update(report=undone)
    assert clinician.get(shown.get_absolute_url()).context["recent"] is None


def test_noise_shows_its_strip_and_no_value(clinician, analysed, ecg_file, fetch):
    recording = analysed(ecg_file(interference=Interference(white_mv=20)))
    page = clinician.get(recording.get_absolute_url()).text
    assert ">Unreadable</h2>" in page
    assert 'id="strip"' in page
    assert "Heart rate" not in page
    assert fetch("overview", recording).json()["averaged"] is None
    assert fetch("strip", recording).json()["rejected"]


def test_counts_are_not_shown_as_millivolts(clinician, analysed, ecg_file):
    page = clinician.get(analysed(ecg_file(), unit="counts").get_absolute_url()).text
    # The forms' random tokens spell "mV" now and then.
    page = re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", page)
    assert "no calibration" in page
    assert "mV" not in page


def test_the_score_lists_its_strongest_feature_first(clinician, queued):
    found = replace(
        analysis.analyze(originals.read_stored(queued)),
        repolarisation_score=0.81,
        repolarisation_flag=True,
        repolarisation_threshold=0.4,
        repolarisation_features=(
            Contribution("weak", "Weak feature", 1, "", 0.2),
            Contribution("strong", "<b>Strong feature", 1, "", -1.5),
        ),
    )
    results.save(queued.job, found)
    page = clinician.get(queued.get_absolute_url()).text
    assert page.index("&lt;b&gt;Strong feature") < page.index("−1.50") < page.index("Weak feature")
    assert "not a probability of disease" in page


def test_the_strip_holds_the_seconds_asked_for_and_no_more(analysed, ecg_file, fetch):
    file = ecg_file(duration_s=120)
    recording = analysed(file)
    strip = fetch("strip", recording, at=70, length=5).json()
    rate_hz = fetch("overview", recording).json()["rate_hz"]
    true_mv = file.truth.clean_mv[35_000 : 37_501 : round(500 / rate_hz)]
    assert np.corrcoef(strip["samples"], true_mv)[0, 1] > 0.99
    beats_s = [time_s for time_s in file.truth.beat_times_s if 70 <= time_s < 75]
    assert [cycle["time_s"] for cycle in strip["cycles"]] == pytest.approx(beats_s, abs=0.02)
    assert len(fetch("strip", recording, length=1e9).json()["samples"]) == 30 * rate_hz + 1
    assert fetch("strip", recording, at=1e300).json()["samples"] == []


@pytest.mark.parametrize("at", ["nan", "inf", "-1", "soon"])
def test_a_senseless_position_is_a_bad_request(analysed, ecg_file, fetch, at):
    assert fetch("strip", analysed(ecg_file()), at=at).status_code == 400


def test_the_windows_share_out_every_cycle(analysed, ecg_file, fetch):
    file = ecg_file(duration_s=180)
    recording = analysed(file)
    count = len(fetch("overview", recording).json()["windows"])
    cycles = [c for n in range(count) for c in fetch("window", recording, n).json()["cycles"]]
    assert count > 1
    assert [cycle["index"] for cycle in cycles] == list(range(len(file.truth.beat_times_s)))
    assert np.median([max(cycle["z"]) for cycle in cycles]) == pytest.approx(0.85, abs=0.15)
    assert fetch("window", recording, count).status_code == 404


def test_the_list_finds_the_page_of_a_cycle(analysed, ecg_file, fetch, monkeypatch):
    monkeypatch.setattr(chart_views, "CYCLES_A_PAGE", 3)
    file = ecg_file(duration_s=60, ventricular_chance=0.2)
    recording = analysed(file)
    index = [i for i, kind in enumerate(file.truth.beat_kinds) if kind == "ventricular"][-2]
    assert f'data-cycle="{index}"' not in fetch("atypical", recording).text
    assert f'data-cycle="{index}"' in fetch("atypical", recording, cycle=index).text


def test_a_long_rhythmogram_is_sent_around_the_view(analysed, ecg_file, fetch, monkeypatch):
    monkeypatch.setattr(charts, "MOST_INTERVALS", 20)
    rhythm = fetch("rhythm", analysed(ecg_file(duration_s=120)), at=60).json()
    assert rhythm["nn_ms"] == pytest.approx([60_000 / 66] * 20, rel=0.04)
    assert 45 < rhythm["start_s"] < 60 < rhythm["end_s"] < 75
    assert rhythm["follows_previous"] == [False] + [True] * 19


def test_the_trend_runs_in_recording_order_and_keeps_load_apart(
    clinician, patient, analysed, ecg_file
):
    for day, beta_t, condition in ((9, 0.8, "rest"), (1, 0.6, "rest"), (5, 0.9, "load")):
        file = ecg_file(shape=Shape().with_beta_t(beta_t))
        analysed(file, recorded_at=f"2024-03-0{day}T08:00", condition=condition)
    rest, load = clinician.get(patient.get_absolute_url()).context["trend"]["groups"]
    assert [point["at"] for point in rest["points"]] == [f"2024-03-0{d} 08:00:00" for d in (1, 9)]
    assert [point["value"] for point in rest["points"]] == pytest.approx([0.6, 0.8], abs=0.05)
    assert (load["condition"], len(load["points"])) == ("After load", 1)


def test_the_recorded_trace_keeps_the_hum_that_cleaning_removes(analysed, ecg_file, fetch):
    file = ecg_file(rate_hz=250, interference=Interference(hum_mv=0.2))
    strip = fetch("strip", analysed(file, rate_hz=250), at=5, length=5).json()
    in_file = file.truth.recording.channels[0].samples[1250:2501]
    assert np.std(strip["recorded"] - in_file) < 0.001
    assert np.std(strip["samples"] - in_file) > 0.1


def test_a_low_beta_t_of_an_inverted_wave_carries_a_caution(clinician, analysed, ecg_file):
    def page(shape):
        return clinician.get(analysed(ecg_file(shape=shape)).get_absolute_url()).text

    assert "no reassurance" in page(Shape(t=Wave(-0.22, 0.275, 0.060, 0.030)))
    assert "no reassurance" not in page(Shape())
