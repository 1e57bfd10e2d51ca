"""A figure on a recording's page is what was measured, and reads the same wherever it stands."""

import re
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import strip_tags

from analysis.findings.context import Context
from analysis.findings.rhythm import rate_findings
from analysis.measurement.waves import delineate
from analysis.options import Options
from analysis.simulator.model import Shape, Wave
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.templatetags.clinical import clock, number

WIDE_WITHOUT_P = Shape(
    p=Wave(0, -0.165, 0.022, 0.02),
    r=Wave(1, 0, 0.026, 0.022),
    s=Wave(-0.45, 0.065, 0.02, 0.022),
    t=Wave(0.7, 0.275, 0.054, 0.0324),
)


@pytest.fixture
def read(clinician):
    def words(recording):
        return " ".join(strip_tags(clinician.get(recording.get_absolute_url()).text).split())

    return words


@pytest.mark.parametrize("is_from_0_1_0", [False, True])
def test_the_score_tells_what_was_measured_from_what_it_counted(
    analysed, ecg_file, read, is_from_0_1_0
):
    recording = analysed(ecg_file(shape=WIDE_WITHOUT_P))
    report = recording.result.report
    if is_from_0_1_0:
        for feature in report["repolarisation_features"]:
            feature.pop("measured", None)
        Result.objects.update(report=report)
    page = read(recording)
    wide_ms = int(re.search(r"The QRS complex is wide: (\d+) ms", page)[1])
    assert wide_ms > 140
    assert f"QRS duration {wide_ms} ms counted as 130" in page
    assert "PR interval Not measured counted as 170" in page
    if is_from_0_1_0:
        assert "should peak 25.00 % of QRS or more" in page
    else:
        height = re.search(r"should peak (\S+) % of QRS counted as 25.00", page)[1]
        assert float(height) == pytest.approx(100 * 0.7 / 1.45, rel=0.25)


def test_a_feature_within_its_range_has_no_remark(analysed, ecg_file, read):
    page = read(analysed(ecg_file()))
    pr_ms = re.search(r"PR (\d+) ms Start of P", page)[1]
    assert re.search(rf"PR interval {pr_ms} ms [+−0]", page)


def test_a_half_is_rounded_as_the_findings_round_it():
    for thousandths in range(505, 1300, 10):
        assert number(thousandths / 1000, 2) == f"{thousandths / 1000:.2f}"
    for bpm in (40.5, 41.5, 120.5):
        (finding,) = rate_findings(bpm, Context("I", True, Options(), 30))
        assert f": {number(bpm, 0)} beats" in finding.message
    assert (number(-0.004, 2), number(-0.3, 1)) == ("0.00", "−0.3")


@pytest.mark.parametrize("level_mv", [0.2149, 0.2151, 0.2249, 0.2251, -0.1249, -0.1251])
def test_the_st_level_reads_the_same_in_its_finding_and_among_the_values(
    analysed, ecg_file, read, monkeypatch, level_mv
):
    def at_level(*arguments, **options):
        return replace(delineate(*arguments, **options), st_level=level_mv)

    monkeypatch.setattr("analysis.measurement.averaged_cycle.delineate", at_level)
    page = read(analysed(ecg_file(duration_s=8)))
    told = re.search(r"The ST segment is \w+ by (\S+) mV", page)[1]
    assert re.search(r"ST level −?(\S+) mV", page)[1] == told


def test_a_time_is_the_second_in_which_it_falls_as_in_the_findings():
    assert (clock(4.9), clock(59.6), clock(3600)) == ("0:04", "0:59", "1:00:00")


def test_the_signal_left_out_has_one_length(analysed, ecg_file, read):
    file = ecg_file()
    rows = file.read().splitlines()
    rows[3000:4300] = [b"nan"] * 1300
    page = read(analysed(SimpleUploadedFile("gap.csv", b"\n".join(rows))))
    told = re.search(r"(\S+) s of noisy or missing signal", page)[1]
    assert f"{told} s of signal left out" in page
