import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import signal

from analysis.simulator.model import Shape

seeded = settings(
    max_examples=15,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
hearts = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 999),
        "heart_rate_bpm": st.floats(50, 100),
        "shape": st.floats(0.5, 1.1).map(Shape().with_beta_t),
        "ventricular_chance": st.sampled_from([0, 0.1]),
        "rate_hz": st.just(1000),
    }
)


def assert_alike(first, second, beta_t, time_s):
    assert second.beta_t == pytest.approx(first.beta_t, abs=beta_t)
    assert [cycle.reason for cycle in second.cycles] == [cycle.reason for cycle in first.cycles]
    times_s = [[cycle.time_s for cycle in result.cycles] for result in (first, second)]
    np.testing.assert_allclose(*times_s, atol=time_s)


@seeded
@given(heart=hearts, decades=st.floats(-6, 6), offset=st.floats(-1e4, 1e4), flip=st.booleans())
def test_scale_offset_and_polarity_change_nothing(ecg, analyze, heart, decades, offset, flip):
    samples = ecg(**heart).recording.channels[0].samples
    changed = (samples + offset) * 10**decades * (-1 if flip else 1)
    first, second = (analyze(values, 1000, unit="counts") for values in (samples, changed))
    assert_alike(first, second, beta_t=0.002, time_s=0.001)
    assert second.sigma_qrs == pytest.approx(first.sigma_qrs, abs=0.001)
    assert second.alpha_qrs_deg == pytest.approx(first.alpha_qrs_deg, abs=0.5)


@seeded
@given(heart=hearts, rate_hz=st.sampled_from([128, 200, 250, 360, 500, 512]))
def test_the_sampling_rate_changes_next_to_nothing(ecg, analyze, heart, rate_hz):
    samples = ecg(**heart).recording.channels[0].samples
    first = analyze(samples, 1000)
    second = analyze(signal.resample_poly(samples, rate_hz, 1000), rate_hz)
    assert_alike(first, second, beta_t=0.01, time_s=0.004)
    assert (second.qrs_ms, second.qt_ms) == pytest.approx((first.qrs_ms, first.qt_ms), abs=4)


@settings(seeded, max_examples=60)
@given(
    heart=hearts,
    rate_hz=st.floats(300, 4000),
    harms=st.lists(
        st.tuples(
            st.integers(0, 29999),
            st.integers(1, 15000),
            st.sampled_from([np.nan, 0.0, 0.01, 1.0, 1e3]),
        ),
        max_size=5,
    ),
)
def test_any_damage_ends_in_a_result_with_its_reasons(ecg, analyze, heart, rate_hz, harms):
    samples = ecg(**heart).recording.channels[0].samples
    for start, length, level in harms:
        part = samples[start : start + length]
        part[:] = level * np.random.default_rng(start).standard_normal(len(part))
    result = analyze(samples, rate_hz)
    json.dumps(result.to_dict(), allow_nan=False)
    assert bool(result.findings) == (result.verdict != "normal")
    assert (result.beta_t is None) == (result.beta_t_reason is not None)
    assert result.beta_t is not None or result.verdict in ("attention", "unreadable")
