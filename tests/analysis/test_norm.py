import random
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.stats import median_abs_deviation

from analysis.measurement.repeat_error import with_repeat_error
from analysis.norm import Observation, personal_norm

STEADY = [0.60, 0.62, 0.58, 0.61, 0.59, 0.60, 0.63, 0.57]


def history(values, error=0.02):
    start = datetime(2020, 1, 1)
    return [
        Observation(str(day), start + timedelta(day), value, with_repeat_error(value, noise))
        for day, value in enumerate(values)
        for noise in [(value - error, value + error)]
    ]


def last(values, **options):
    return personal_norm(history(values, **options)).assessments[str(len(values) - 1)]


def test_it_counts_down_the_recordings_that_it_needs():
    result = personal_norm(history(STEADY[:5]))
    assert [a.needed for a in result.assessments.values()] == [3, 2, 1, 0, 0]
    assert [a.status for a in result.assessments.values()] == ["learning"] * 4 + ["within"]
    assert (personal_norm([]).needed, personal_norm([]).norm) == (4, None)


def test_a_recording_is_judged_before_it_joins():
    assessment = last([0.6, 0.6, 0.6, 0.6, 0.65])
    assert (assessment.norm.centre, assessment.norm.count, assessment.change) == (0.6, 4, 0.05)


@pytest.mark.parametrize(("value", "status"), [(0.75, "above"), (0.45, "below"), (0.66, "within")])
def test_a_step_departs_either_way(value, status):
    assert last([*STEADY, value]).status == status


def test_a_lasting_step_never_becomes_the_norm():
    result = personal_norm(history(STEADY + [0.8] * 30))
    assert result.norm.centre == 0.6
    assert all(a.departs for a in list(result.assessments.values())[len(STEADY) :])


def test_one_wild_recording_at_the_start_does_not_move_the_norm():
    assert last([1.4, *STEADY]).norm.centre == pytest.approx(0.6, abs=0.01)


def test_a_value_above_the_threshold_can_be_a_persons_norm():
    assert last([value + 0.3 for value in STEADY]).status == "within"


def test_a_noisy_recording_must_depart_by_more_than_its_own_error():
    assert last([*STEADY, 0.75], error=0.2).status == "within"


def test_the_error_between_recordings_does_not_count_twice():
    assert last([value + 0.4 for value in [*STEADY, 0.75]]).status == "above"


def test_a_drift_too_slow_to_leave_the_band_is_not_absorbed():
    values = STEADY + [0.6 + 0.001 * day for day in range(200)]
    assessments = list(personal_norm(history(values)).assessments.values())
    first = next(i for i, assessment in enumerate(assessments) if assessment.departs)
    assert (assessments[first].status, values[first] < 0.7) == ("drifting", True)
    assert all(assessment.departs for assessment in assessments[first:])


def test_the_order_of_upload_does_not_matter():
    observations = history([*STEADY, 0.8, 0.6])
    assert personal_norm(random.Random(0).sample(observations, 10)) == personal_norm(observations)


def test_many_recordings_on_one_day_do_not_narrow_the_band():
    spread_out = history([0.6] * 20)
    crowded = [replace(observation, recorded_at=datetime(2020, 1, 1)) for observation in spread_out]
    assert personal_norm(crowded).norm.spread > 1.5 * personal_norm(spread_out).norm.spread


@pytest.mark.parametrize("digits", [2, 6])
def test_centre_and_spread_are_those_of_the_earlier_members(digits):
    values = np.random.default_rng(0).normal(0.6, 0.04, 120).round(digits).tolist()
    members = []
    for value, found in zip(
        values, personal_norm(history(values)).assessments.values(), strict=True
    ):
        if found.norm:
            own, days = median_abs_deviation(members, scale="normal"), len(members) - 1
            spread = np.sqrt(np.average([0.055**2, own**2], weights=[6, days]))
            expected = pytest.approx((np.median(members), spread), abs=0.00051)
            assert (found.norm.centre, found.norm.spread) == expected
        if not found.departs:
            members.append(value)
