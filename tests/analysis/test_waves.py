import numpy as np
import pytest

from analysis.evidence import AveragedCycle
from analysis.measurement.qrs_loop import qrs_orientation
from analysis.simulator.model import Wave


def test_boundaries_lie_where_the_models_waves_leave_the_baseline(ecg, analyze):
    result = analyze(ecg(heart_rate_bpm=60))
    marks = result.evidence.boundaries
    # A Gaussian is taken to end 2.3 widths from its centre.
    assert marks.p_onset_s == pytest.approx(-0.165 - 2.3 * 0.022, abs=0.012)
    assert marks.qrs_onset_s == pytest.approx(-0.026 - 2.3 * 0.007, abs=0.008)
    assert marks.qrs_offset_s == pytest.approx(0.026 + 2.3 * 0.009, abs=0.008)
    assert marks.t_peak_s == pytest.approx(0.275, abs=0.01)
    assert marks.t_offset_s == pytest.approx(0.275 + 2.3 * 0.0324, abs=0.012)
    assert result.pr_ms == round(1000 * (marks.qrs_onset_s - marks.p_onset_s))
    assert result.t_amplitude_mv == pytest.approx(0.28, abs=0.01)


@pytest.mark.parametrize("heart_rate_bpm", [50, 95])
def test_qtc_is_fridericias(ecg, analyze, heart_rate_bpm):
    result = analyze(ecg(heart_rate_bpm=heart_rate_bpm))
    assert result.qtc_ms == pytest.approx(result.qt_ms * (heart_rate_bpm / 60) ** (1 / 3), abs=3)


@pytest.mark.parametrize("level_mv", [-0.15, 0.15])
def test_the_st_level_counts_from_the_pq_segment(ecg, analyze, level_mv):
    result = analyze(ecg(st={"amplitude_mv": level_mv}))
    assert result.st_mv == pytest.approx(level_mv, abs=0.02)


def test_an_absent_p_wave_is_not_invented(ecg, analyze):
    result = analyze(ecg(p={"amplitude_mv": 0}))
    assert (result.pr_ms, result.evidence.boundaries.p_onset_s) == (None, None)
    assert result.qt_ms is not None


def test_an_absent_t_wave_is_not_invented(ecg, analyze):
    result = analyze(ecg(t={"amplitude_mv": 0}))
    assert (result.t_wave, result.qt_ms, result.qtc_ms, result.beta_t) == ("flat", None, None, None)
    assert "flat" in result.beta_t_reason


def test_a_u_wave_does_not_lengthen_qt(ecg, analyze):
    with_u = analyze(ecg(st=vars(Wave(0.06, 0.47, 0.03, 0.04))))
    assert with_u.qt_ms == pytest.approx(analyze(ecg()).qt_ms, abs=8)


def test_alpha_qrs_is_the_angle_of_the_loops_longest_chord(ecg, analyze):
    # A deep Q wave leans the loop; its mirror, a deep S wave, leans it back.
    def alpha(q_mv, s_mv):
        q, s = Wave(q_mv, -0.03, 0.01, 0.01), Wave(s_mv, 0.03, 0.01, 0.01)
        result = analyze(ecg(q=vars(q), s=vars(s), r=vars(Wave(1, 0, 0.01, 0.01))))
        a, b = result.evidence.qrs_axis
        z_span, dz_span = result.evidence.scale
        angle = np.degrees(np.arctan2((a.dz - b.dz) / dz_span, (a.z - b.z) / z_span)) % 180
        assert result.alpha_qrs_deg == pytest.approx(angle, abs=0.1)
        return result.alpha_qrs_deg

    assert alpha(-0.5, 0) == pytest.approx(180 - alpha(0, -0.5), abs=3)


@pytest.mark.parametrize(("lean", "expected"), [(0, None), (0.3, 45), (-0.3, 135)])
def test_a_round_loop_has_no_alpha_qrs(lean, expected):
    turn = np.linspace(0, 2 * np.pi, 60)
    z = np.cos(turn)
    ellipse = AveragedCycle(turn, z, np.sin(turn + lean), z, 10)
    alpha, axis = qrs_orientation(ellipse, (0, 7), (2, 2))
    assert alpha == pytest.approx(expected, abs=1)
    assert (axis is None) == (expected is None)


EARLY_P = vars(Wave(0.11, -0.115, 0.018, 0.016))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("delta", [Wave(0.25, -0.03, 0.018, 0.012), Wave(0.4, -0.02, 0.02, 0.015)])
def test_a_short_pr_with_a_delta_wave_is_pre_excitation(ecg, analyze, codes, delta, sign):
    q = vars(delta) | {"amplitude_mv": sign * delta.amplitude_mv}
    result = analyze(ecg(duration_s=12, p=EARLY_P, q=q, r={"amplitude_mv": sign}))
    assert "pre_excitation" in codes(result.findings)
    assert "short_pr" not in codes(result.findings + result.notes)


@pytest.mark.parametrize("q_mv", [0, -0.07])
def test_a_short_pr_alone_is_not_pre_excitation(ecg, analyze, codes, q_mv):
    p = EARLY_P | {"centre_s": -0.095}
    result = analyze(ecg(duration_s=12, p=p, q={"amplitude_mv": q_mv}))
    assert {"short_pr", "pre_excitation"} & codes(result.findings + result.notes) == {"short_pr"}


def test_qt_runs_to_the_end_of_a_biphasic_waves_second_lobe(ecg, analyze):
    dip, rise = Wave(-0.15, 0.21, 0.04, 0.03), Wave(0.15, 0.3, 0.03, 0.03)
    result = analyze(ecg(heart_rate_bpm=60, st=vars(dip), t=vars(rise)))
    assert result.evidence.boundaries.t_offset_s == pytest.approx(0.3 + 2.3 * 0.03, abs=0.015)


def test_a_second_lobe_that_trails_off_like_a_u_wave_gives_no_qt(ecg, analyze):
    dip, rise = Wave(-0.15, 0.24, 0.05, 0.03), Wave(0.12, 0.34, 0.03, 0.08)
    result = analyze(ecg(heart_rate_bpm=60, st=vars(dip), t=vars(rise)))
    assert (result.t_wave, result.qt_ms) == ("biphasic", None)


def test_a_truly_long_qt_is_not_withheld(ecg, analyze, codes):
    result = analyze(ecg(heart_rate_bpm=60, t={"centre_s": 0.44}))
    assert result.evidence.boundaries.t_offset_s == pytest.approx(0.44 + 2.3 * 0.0324, abs=0.015)
    assert "long_qtc" in codes(result.findings)
