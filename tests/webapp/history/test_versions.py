"""One history holds results of several algorithms, and of recorders with and without a filter."""

import pytest

from webapp.clinical.history import trend
from webapp.clinical.norms import services
from webapp.ecg.recordings.models import Result

USUAL = (0.60, 0.61, 0.59, 0.60, 0.62, 0.60)


def noting(code):
    return {"notes": [{"code": code, "message": ""}]}


@pytest.mark.parametrize(
    "report", [{"t_wave": "flat"}, {"t_wave": "biphasic"}, noting("high_pass_distorts")]
)
def test_a_beta_t_that_means_nothing_neither_departs_nor_counts(record, standings, patient, report):
    record(*USUAL)
    (before,) = services.current(patient)
    record(1.9, 0.63, day=10, report=report)
    assert standings()[-2:] == [None, None]
    assert [group.norm for group in services.current(patient)] == [before.norm]


def test_an_undone_filter_has_a_norm_and_a_line_of_its_own(record, standings, patient):
    record(*USUAL, device="Strap")
    shifted = [value + 0.3 for value in USUAL]
    record(*shifted, day=10, device="Strap", report=noting("high_pass_undone"))
    assert standings()[6:] == standings()[:6]
    assert set(standings()) == {"learning", "within"}
    (current,) = services.current(patient)
    assert current.norm.centre == pytest.approx(0.9, abs=0.02)
    bands = {group["device"]: group["band"] for group in trend.series(patient)["groups"]}
    assert bands == {"Strap": None, "Strap, filter undone": [current.norm.low, current.norm.high]}


def test_versions_share_a_norm_and_the_trend_says_where_they_change(record, standings, patient):
    record(*USUAL, algorithm_version="1.0")
    assert trend.series(patient)["version_change"] is None
    record(0.6, 0.9, day=10, algorithm_version="2.0")
    assert standings()[-2:] == ["within", "above"]
    assert trend.series(patient)["version_change"] == {
        "version": "2.0",
        "at": "2020-01-11 10:00:00",
    }
    record(0.6, day=20, algorithm_version="1.0")
    assert trend.series(patient)["version_change"] == {"version": "2.0", "at": None}


def test_a_noisy_result_of_the_first_algorithm_keeps_all_its_allowance(record, standings, patient):
    record(*USUAL, algorithm_version="1.0")
    (noisy,) = record(0.72, day=10, algorithm_version="1.0")
    assert standings()[-1] == "above"
    Result.objects.filter(job=noisy.job).update(beta_t_low=0.59, beta_t_high=0.85)
    services.refresh(patient)
    assert standings()[-1] == "within"
