import numpy as np
import pytest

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
    # A lone R wave that rises slowly and falls fast leans its loop; its mirror leans it back.
    def alpha(before_s, after_s):
        none = {"amplitude_mv": 0}
        r = {"width_before_s": before_s, "width_after_s": after_s}
        result = analyze(ecg(q=none, s=none, r=r))
        a, b = result.evidence.qrs_axis
        z_span, dz_span = result.evidence.scale
        angle = np.degrees(np.arctan2((a.dz - b.dz) / dz_span, (a.z - b.z) / z_span)) % 180
        assert result.alpha_qrs_deg == pytest.approx(angle, abs=0.1)
        return result.alpha_qrs_deg

    assert alpha(0.02, 0.008) == pytest.approx(180 - alpha(0.008, 0.02), abs=3)
