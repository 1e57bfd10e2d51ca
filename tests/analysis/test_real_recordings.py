"""Floors on real data, against cardiologists' labels. The full figures are in the benchmarks."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import fit_score, intervals, symmetry
from benchmarks.datasets import (
    CHECKING_HALF,
    TUNING_HALF,
    analyze_channel,
    annotated,
    first_channel,
    labelled,
)
from benchmarks.score_examples import ptb_xl_rows
from benchmarks.scoring import count_result, f1_percent, right_percent


def test_beats_and_atypical_cycles_agree_with_mit_bih(shared_data):
    counts = Counter()
    for number in TUNING_HALF + CHECKING_HALF:
        record = annotated(shared_data / "mitdb" / str(number))
        counts += count_result(number, record, analyze_channel(record.channel))
    assert f1_percent(counts) >= 99.8
    assert right_percent(counts, "ventricular") >= 93
    assert right_percent(counts, "atrial") >= 70
    assert right_percent(counts, "normal") >= 97


def test_beats_are_found_under_electrode_noise(shared_data):
    record = annotated(shared_data / "nstdb" / "118e06")
    assert f1_percent(count_result(118, record, analyze_channel(record.channel))) >= 93


@pytest.mark.parametrize("name", ["bw", "em", "ma"])
def test_recorded_noise_never_gets_a_heart_rate(shared_data, name):
    noise = first_channel(shared_data / "nstdb" / name)
    for piece in (noise.samples, *noise.samples[:648000].reshape(-1, 7200)):
        result = analyze_channel(replace(noise, samples=piece))
        assert (result.verdict, result.heart_rate_bpm) == ("unreadable", None)


def test_intervals_agree_with_ludb(shared_data):
    headers = sorted((shared_data / "ludb").glob("*.hea"))
    errors = np.array([intervals.measured_ms(h) - intervals.marked_ms(h) for h in headers])
    bias, spread = np.transpose(list(intervals.TARGETS.values()))
    assert (np.abs(np.nanmean(errors, axis=0)) <= bias).all()
    assert (np.nanstd(errors, axis=0) <= spread).all()
    assert (np.isfinite(errors).sum(axis=0) >= 80).all()


def test_symmetry_repeats_within_a_day(shared_data):
    first_two, _, share = symmetry.same_day_differences(shared_data / "ecgid")
    assert np.median(first_two) <= 0.04
    assert np.percentile(first_two, 90) <= 0.15
    assert share >= 0.85


def test_the_shipped_score_still_fits_the_pipeline(shared_data):
    rows = [row for row in ptb_xl_rows(shared_data, set_aside=True) if row["group"] != "other"]
    results = [analyze_channel(first_channel(shared_data / "ptbxl12" / r["record"])) for r in rows]
    ill = np.array([row["group"] == "ischaemic" for row in rows])
    flagged = np.array([bool(result.repolarisation_flag) for result in results])
    assert flagged[ill].mean() >= 0.7
    assert flagged[~ill].mean() <= 0.12


def test_few_clinical_recordings_are_unreadable(shared_data):
    results = labelled(shared_data / "ptbxl" / "labels.csv", shared_data / "ptbxl")
    assert np.mean([result.verdict == "unreadable" for _, result in results]) <= 0.03


def test_the_score_was_fitted_on_nobody_who_is_set_aside(shared_data):
    fitted = set(fit_score.RECORDS_PATH.read_text(encoding="utf-8").split())
    assert fitted
    assert fitted <= {row["record"] for row in ptb_xl_rows(shared_data, set_aside=False)}
