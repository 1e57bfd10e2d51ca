"""Each rhythm is checked in its samples, by SciPy's peaks and spectra."""

import numpy as np
import pytest
from scipy.signal import find_peaks, periodogram

from analysis import InputError
from analysis.many_leads.synthetic import eight_leads
from analysis.simulator.model import Interference, Model, Shape, Stretch, Variation, simulate
from analysis.simulator.parameters import RHYTHMS

RATE_HZ = 500
ATRIA_ALONE = {"shape": Shape().scaled((1, 0, 0, 0, 0, 0)), "ventricular_gain": 0}


def peaks_s(truth, height_mv):
    return find_peaks(truth.clean_mv, height_mv, distance=0.2 * RATE_HZ)[0] / RATE_HZ


def spectrum(truth):
    """Return the strongest frequency, and the share of the power within 0.2 Hz of it."""
    hz, power = periodogram(truth.clean_mv, RATE_HZ)
    peak_hz = hz[power.argmax()]
    return peak_hz, power[np.abs(hz - peak_hz) < 0.2].sum() / power.sum()


def test_a_seed_gives_the_samples_that_it_gave_in_release_0_1_0():
    noise = Interference(0.01, 0.01, 0.1, 50, 0.1)
    model = Model(10, ventricular_chance=0.2, atrial_chance=0.2, interference=noise)
    released = [0.886697372, 0.156953185, 0.022523453, 0.105425687, 0.089893284]
    samples = simulate(model, 5).recording.channels[0].samples
    assert samples[230::1000] == pytest.approx(released, abs=1e-8)


@pytest.mark.parametrize(
    ("rhythm", "bpm", "classes"),
    [
        ("sinus", 66, "nnnnnnn"),
        ("atrial_fibrillation", 100, "nnnnnnn"),
        ("atrial_flutter", 75, "nnnnnnn"),
        ("varying_atrial_flutter", 100, "nnnnnnn"),
        ("supraventricular_tachycardia", 180, "sssssss"),
        ("ventricular_tachycardia", 170, "vvvvvvv"),
        ("bigeminy", 66, "nvnvnvn"),
        ("trigeminy", 66, "nnvnnvn"),
        ("couplets", 66, "nnnnnvv"),
        ("wenckebach", 66 * 3 / 4, "nnnnnnn"),
        ("two_to_one_block", 33, "nnnnnnn"),
        ("complete_block", 36, "vvvvvvv"),
    ],
)
def test_the_beats_of_the_truth_are_the_peaks_of_the_signal(rhythm, bpm, classes):
    truth = simulate(Model(rhythm=rhythm))
    assert peaks_s(truth, 0.65) == pytest.approx(truth.beat_times_s, abs=0.012)
    assert len(truth.beat_times_s) == pytest.approx(bpm, rel=0.07)
    assert "".join(kind[0] for kind in truth.beat_classes[:7]) == classes


def test_fibrillation_has_unrelated_intervals_and_wandering_waves_in_place_of_p():
    truth = simulate(Model(300, rhythm="atrial_fibrillation", **ATRIA_ALONE))
    intervals_s = np.diff(truth.beat_times_s)
    assert 0.15 < intervals_s.std() / intervals_s.mean() < 0.3
    assert abs(np.corrcoef(intervals_s[1:], intervals_s[:-1])[0, 1]) < 0.15
    peak_hz, share = spectrum(truth)
    assert 5 < peak_hz < 8
    assert share < 0.4
    assert truth.clean_mv.max() < 0.07


@pytest.mark.parametrize(
    ("rhythm", "bpm", "waves"),
    [("atrial_flutter", 150, {2}), ("varying_atrial_flutter", None, {2, 3, 4})],
)
def test_flutter_conducts_whole_numbers_of_its_300_waves_a_minute(rhythm, bpm, waves):
    truth = simulate(Model(rhythm=rhythm, rhythm_bpm=bpm, **ATRIA_ALONE))
    assert spectrum(truth) == pytest.approx((5, 0.85), abs=0.1)
    assert set(np.round(np.diff(truth.beat_times_s) * 5, 3)) == waves


@pytest.mark.parametrize("rhythm", ["wenckebach", "two_to_one_block", "complete_block"])
def test_p_waves_march_through_a_block(rhythm):
    truth = simulate(Model(rhythm=rhythm, **ATRIA_ALONE))
    p_s, beats_s = peaks_s(truth, 0.05), truth.beat_times_s[1:]
    assert np.diff(p_s) == pytest.approx(60 / 66, abs=0.04)
    pr_s = beats_s - p_s[np.searchsorted(p_s, beats_s) - 1]
    if rhythm == "wenckebach":
        assert pr_s[2] + 0.05 < pr_s[3] < pr_s[4] - 0.02
    else:
        assert (np.ptp(pr_s) > 0.5) == (rhythm == "complete_block")


def test_a_pulse_leads_each_paced_beat():
    truth = simulate(Model(rhythm="paced"))
    pulses_s = np.flatnonzero(np.diff(truth.clean_mv) > 1) / RATE_HZ
    assert truth.beat_times_s - pulses_s == pytest.approx(0.077, abs=0.003)
    assert set(truth.beat_classes) == {"paced"}


def test_ventricular_flutter_is_one_tone_and_fibrillation_is_not():
    flutter, fibrillation = (
        simulate(Model(rhythm=f"ventricular_{name}")) for name in ("flutter", "fibrillation")
    )
    assert spectrum(flutter)[1] > 0.9 > 0.4 > spectrum(fibrillation)[1]
    assert flutter.beat_kinds == fibrillation.beat_kinds == ()


def test_breathing_swings_the_sinus_interval():
    intervals_s = np.diff(simulate(Model(variation=Variation(breathing=0.15))).beat_times_s)
    assert np.ptp(intervals_s) / intervals_s.mean() == pytest.approx(0.33, abs=0.05)


def test_stretches_lie_over_the_main_rhythm():
    truth = simulate(Model(stretches=((40, 44, "pause"), (10, 20, "ventricular_tachycardia", 150))))
    assert truth.stretches == (
        Stretch(0, 10, "sinus", 66),
        Stretch(10, 20, "ventricular_tachycardia", 150),
        Stretch(20, 40, "sinus", 66),
        Stretch(40, 44, "pause", 66),
        Stretch(44, 60, "sinus", 66),
    )
    found_s = peaks_s(truth, 0.65)
    assert ((found_s > 9.99) & (found_s < 20)).sum() == pytest.approx(25, abs=1)
    assert 4 <= np.diff(found_s).max() < 5


@pytest.mark.parametrize(
    "stretches",
    [
        [(0, 9, "paced"), (8, 12, "pause")],
        [(50, 70, "paced")],
        [(1, 2, "waltz")],
        [(1, 2, "paced", 0)],
    ],
)
def test_stretches_that_cannot_be_are_refused(stretches):
    with pytest.raises(InputError):
        simulate(Model(stretches=tuple(stretches)))


@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_all_leads_keep_one_rhythm(rhythm):
    model = Model(12, stretches=((2, 9, rhythm),))
    beats_s = simulate(model, 3).beat_times_s
    for lead in eight_leads(model, 3, leads=("II", "V5")).channels:
        assert np.abs(lead.samples[np.rint(beats_s * RATE_HZ).astype(int)]).min() > 0.4
