import numpy as np
import pytest

from analysis import Corrections, InputError
from analysis.simulator.model import Shape, Wave


def test_flipping_undoes_swapped_electrodes(samples, analyze):
    result = analyze(-samples, corrections=Corrections(flip=True))
    assert (result.verdict, result.t_wave, result.findings) == ("normal", "upright", ())
    assert [note.code for note in result.notes] == ["not_judged"]
    assert result.to_dict()["options"]["corrections"]["flip"] is True


def test_excluded_cycles_leave_the_average(ecg, analyze):
    first, second = (ecg(shape=Shape().with_beta_t(beta_t)) for beta_t in (0.6, 1.0))
    samples = np.concatenate([first.clean_mv[:7300], second.clean_mv[7300:]])
    later_s = tuple(first.beat_times_s[first.beat_times_s > 14.6])
    assert analyze(samples).beta_t > 0.7
    result = analyze(samples, corrections=Corrections(excluded_s=later_s))
    assert result.beta_t == pytest.approx(0.6, abs=0.02)
    assert [c.reason for c in result.cycles if c.atypical] == ["excluded"] * len(later_s)


def test_included_cycles_are_typical_and_no_extrasystoles(ecg, analyze):
    simulation = ecg(atrial_chance=0.2)
    automatic = analyze(simulation)
    early_s = tuple(cycle.time_s for cycle in automatic.cycles if cycle.atypical)
    result = analyze(simulation, corrections=Corrections(included_s=early_s))
    assert (automatic.verdict, result.verdict) == ("attention", "normal")
    assert not any(cycle.atypical for cycle in result.cycles)


def test_excluding_an_extrasystole_does_not_hide_it(ecg, analyze):
    simulation = ecg(ventricular_chance=0.3)
    automatic = analyze(simulation)
    odd_s = tuple(cycle.time_s for cycle in automatic.cycles if cycle.atypical)
    assert (
        analyze(simulation, corrections=Corrections(excluded_s=odd_s)).findings
        == automatic.findings
    )


def test_a_stretch_left_out_stays_on_the_strip_and_raises_no_finding(samples, analyze):
    samples[5000:7500] = 0
    assert analyze(samples).verdict == "attention"
    result = analyze(samples, corrections=Corrections(left_out_s=((8, 12), (11, 17), (40, 50))))
    assert [(s.start_s, s.end_s, s.cause) for s in result.rejected] == [(8, 17, "excluded")]
    assert (result.verdict, result.heart_rate_bpm) == ("normal", pytest.approx(66, abs=1))
    assert np.ptp(result.evidence.signal[2000:2500]) > 1


def test_leaving_out_everything_is_unreadable(samples, analyze):
    assert analyze(samples, corrections=Corrections(left_out_s=((0, 30),))).verdict == "unreadable"


def test_moved_bounds_choose_the_t_wave_and_give_qt(ecg, analyze):
    # A second, taller hump follows the true T wave.
    simulation = ecg(
        heart_rate_bpm=60,
        t=vars(Wave(0.2, 0.2, 0.04, 0.024)),
        st=vars(Wave(0.4, 0.37, 0.025, 0.025)),
    )
    assert analyze(simulation).beta_t == pytest.approx(1, abs=0.05)
    result = analyze(simulation, corrections=Corrections(t_bounds_s=(0.09, 0.28)))
    marks = result.evidence.boundaries
    assert result.beta_t == pytest.approx(0.6, abs=0.02)
    assert (marks.t_onset_s, marks.t_offset_s) == (0.09, 0.28)
    assert result.qt_ms == round(1000 * (0.28 - marks.qrs_onset_s))


@pytest.mark.parametrize("bounds_s", [(0.01, 0.08), (0.45, 0.55), (0.26, 0.33), (2, 3)])
def test_bounds_that_miss_the_t_wave_are_never_normal(samples, analyze, bounds_s):
    assert analyze(samples, corrections=Corrections(t_bounds_s=bounds_s)).beta_t is None


@pytest.mark.parametrize("wrong", [{"t_bounds_s": (0.3, 0.2)}, {"left_out_s": ((5, 5),)}])
def test_an_impossible_correction_is_refused(wrong):
    with pytest.raises(InputError, match="must"):
        Corrections(**wrong)


def test_cycles_of_like_shape_share_a_group(ecg, analyze):
    simulation = ecg(duration_s=60, ventricular_chance=0.25)
    samples = simulation.recording.channels[0].samples
    ventricular = np.flatnonzero(np.array(simulation.beat_kinds) == "ventricular")
    for beat in (simulation.beat_times_s[ventricular[:3]] * 500).astype(int):
        samples[beat - 50 : beat + 220] *= -1
    truth = np.zeros(len(simulation.beat_kinds))
    truth[ventricular[:3]], truth[ventricular[3:]] = 2, 1
    np.testing.assert_array_equal(analyze(samples).evidence.shape_groups, truth)
