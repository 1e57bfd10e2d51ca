"""Each statement, on synthetic leads whose waves are set to meet its published criteria."""

from dataclasses import replace

import numpy as np
import pytest

import analysis
from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION, eight_leads
from analysis.simulator.model import Interference, Model, Wave

MODEL = Model(duration_s=10, interference=Interference(white_mv=0.005))
CHEST = ("V1", "V2", "V3", "V4", "V5", "V6")
NO_WAVE = Wave(0, 0, 0.01, 0.01)


def st(mv):
    return {"st": Wave(mv, 0.055, 0.015, 0.16)}


def r(mv):
    return {"r": Wave(mv, 0, 0.010, 0.009)}


def s(mv):
    return {"s": Wave(-mv, 0.026, 0.007, 0.009)}


QS = {"q": NO_WAVE, "r": Wave(-1.0, 0.005, 0.016, 0.014), "s": NO_WAVE}
BROAD_R = {
    "q": NO_WAVE,
    "r": Wave(0.9, 0.0, 0.028, 0.028),
    "s": NO_WAVE,
    "t": Wave(-0.25, 0.3, 0.06, 0.04),
}
BROAD_QS = BROAD_R | {"r": Wave(-1.8, 0.0, 0.026, 0.03), "t": Wave(0.6, 0.3, 0.08, 0.04)}
LEFT_BLOCK = dict.fromkeys(("I", "II", "V5", "V6"), BROAD_R) | dict.fromkeys(CHEST[:4], BROAD_QS)
RIGHT_BLOCK = {name: {"s": Wave(-0.35, 0.055, 0.018, 0.02)} for name in ("I", "II", *CHEST[2:])} | {
    name: {"r": Wave(-0.4, 0, 0.01, 0.01), "s": Wave(0.9, 0.055, 0.018, 0.02)} for name in CHEST[:2]
}


def read(lesion=None, **options):
    return analysis.analyze(eight_leads(MODEL, lesion=lesion), analysis.Options(**options))


def stated(result, code):
    return next((f for f in (*result.findings, *result.notes) if f.code == code), None)


def test_a_healthy_heart_has_no_findings_in_any_lead():
    result = read()
    assert (result.verdict, result.findings) == ("normal", ())
    assert result.leads_read == ("I", "II", *CHEST)
    assert max(vars(result.class_scores).values()) < 0.4


@pytest.mark.parametrize(
    ("lesion", "territory", "lead"),
    [
        (ACUTE_INFERIOR_INFARCTION, "inferior", "III"),
        ({name: st(0.3) for name in CHEST[:4]}, "anterior", "V3"),
        ({name: st(0.25) for name in ("V5", "V6")}, "lateral", "V6"),
    ],
)
def test_st_elevation_is_urgent_and_names_its_wall(lesion, territory, lead):
    result = read(lesion)
    found = stated(result, "st_elevation")
    assert result.urgent
    assert territory in found.values["territories"]
    assert lead in found.leads


def test_an_inferior_elevation_names_its_reciprocal_leads():
    assert "aVL" in stated(read(ACUTE_INFERIOR_INFARCTION), "st_elevation").values["reciprocal"]


def test_the_limit_in_v2_and_v3_goes_by_sex_and_age():
    lesion = {name: st(0.21) | s(0.3) for name in ("V2", "V3")}

    def is_raised(**person):
        result = read(lesion, **person)
        return bool(stated(result, "st_elevation") or stated(result, "early_repolarisation"))

    assert is_raised(sex="female", age_years=30)
    assert not is_raised(sex="male", age_years=30)


def test_a_raised_segment_under_tall_t_waves_is_early_repolarisation():
    tall = st(0.14) | {"t": Wave(0.8, 0.275, 0.054, 0.0324)}
    result = read(dict.fromkeys(CHEST[3:], tall))
    assert stated(result, "early_repolarisation")
    assert not result.urgent


def test_a_left_block_explains_its_own_st_elevation_but_not_a_concordant_one():
    discordant = read(LEFT_BLOCK | dict.fromkeys(CHEST[:4], BROAD_QS | st(0.2)))
    assert stated(discordant, "left_bundle_branch_block")
    assert not discordant.urgent
    assert read(LEFT_BLOCK | dict.fromkeys(CHEST[4:], BROAD_R | st(0.3))).urgent


@pytest.mark.parametrize(
    ("code", "lead", "lesion"),
    [
        ("right_bundle_branch_block", "V1", RIGHT_BLOCK),
        ("inferior_infarction", "aVF", {"II": {"q": Wave(-0.6, -0.025, 0.014, 0.014)} | r(0.4)}),
        ("anterior_infarction", "V3", dict.fromkeys(CHEST[:4], QS)),
        (
            "lateral_infarction",
            "V6",
            dict.fromkeys(CHEST[4:], {"q": Wave(-0.6, -0.025, 0.014, 0.014)} | r(0.7)),
        ),
        ("st_depression", "V5", {name: st(-0.18) for name in CHEST[3:]}),
        ("inverted_t", "V3", {name: {"t": Wave(-0.4, 0.275, 0.045, 0.04)} for name in CHEST[1:4]}),
        (
            "left_ventricular_hypertrophy",
            "aVL",
            {name: s(2.6) for name in CHEST[:3]}
            | {n: r(3.4) | {"t": Wave(-0.3, 0.275, 0.06, 0.035)} for n in ("I", *CHEST[3:])},
        ),
        ("left_anterior_block", "aVL", {"II": {"q": NO_WAVE} | r(0.3) | s(1.3)}),
        (
            "right_ventricular_hypertrophy",
            "V1",
            {"V1": r(1.2) | s(0.1), "I": r(0.2) | s(0.9), "V6": r(0.5) | s(0.9)},
        ),
        ("right_atrial_enlargement", "II", {"II": {"p": Wave(0.35, -0.165, 0.022, 0.02)}}),
        ("low_voltage", "I", {"I": r(0.3) | s(0.05), "II": r(0.3) | s(0.05)}),
        (
            "brugada_pattern",
            "V1",
            {
                "V1": s(0.4)
                | {"st": Wave(0.35, 0.05, 0.012, 0.07), "t": Wave(-0.25, 0.275, 0.05, 0.04)}
            },
        ),
    ],
)
def test_a_statement_is_made_with_the_leads_that_meet_it(code, lead, lesion):
    result = read(lesion)
    assert stated(result, code), [f.code for f in (*result.findings, *result.notes)]
    assert lead in stated(result, code).leads


@pytest.mark.parametrize("pulse", [[2.0], [0.5, -0.8, 0.4], [0.4] * 12], ids=str)
def test_a_pacing_pulse_is_found_in_leads_other_than_the_portraits(pulse):
    recording = eight_leads(MODEL, lesion=LEFT_BLOCK)
    unpaced = analysis.analyze(recording)
    assert not stated(unpaced, "paced")

    def paced(channel):
        samples = channel.samples.copy()
        for cycle in unpaced.cycles:
            at = round((cycle.time_s - 0.1) * channel.rate_hz)
            samples[at : at + len(pulse)] += np.array(pulse) * (channel.name in CHEST)
        return replace(channel, samples=samples)

    result = analysis.analyze(replace(recording, channels=tuple(map(paced, recording.channels))))
    assert stated(result, "paced")
    assert not stated(result, "left_bundle_branch_block")
