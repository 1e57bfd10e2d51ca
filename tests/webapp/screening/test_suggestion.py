from itertools import product

import pytest

import analysis
from analysis.simulator.model import Model, simulate
from webapp.clinical.norms.limits import ACUTE_FINDINGS
from webapp.workplace.screening.suggestion import Ecg, Vitals, suggest

UNREADABLE = Ecg(is_readable=False)


def found(*codes, accepted=None, **more):
    accepted = None if accepted is None else frozenset(accepted)
    return Ecg(findings={code: code for code in codes}, accepted=accepted, **more)


def twice(*takes, **vitals):
    """Return the suggestion at first, and after rest."""
    return tuple(suggest(takes, Vitals(**vitals), before_rest=b).decision for b in (None, Vitals()))


def test_beta_t_alone_asks_for_one_rest_at_most():
    standings = (None, "learning", "within", "above", "below", "drifting")
    for standing, accepted in product(standings, (None, [])):
        first = "repeat" if (standing, accepted) == ("above", []) else "fit"
        assert twice(found("symmetric_t", standing=standing, accepted=accepted)) == (first, "fit")


def test_only_new_findings_count_once_a_norm_is_accepted():
    assert twice(found("slow_rate")) == ("repeat", "refer")
    assert twice(found("slow_rate", accepted=["slow_rate"])) == ("fit", "fit")
    assert twice(found("slow_rate", "flat_t", accepted=["slow_rate"])) == ("repeat", "refer")
    assert twice(found("irregular_rhythm", accepted=[])) == ("refer", "refer")


@pytest.mark.parametrize("code", ACUTE_FINDINGS)
def test_a_grave_finding_is_neither_accepted_nor_retaken_away(code):
    assert twice(found(code, accepted=[code])) == ("refer", "refer")
    assert twice(found(code, is_readable=False), Ecg()) == ("refer", "refer")


def test_an_accepted_finding_does_not_cover_any_degree_of_it():
    assert twice(found("slow_rate", accepted=["slow_rate"], heart_rate_bpm=39))[0] == "refer"
    assert twice(found("long_qtc", accepted=["long_qtc"], qtc_ms=500))[0] == "refer"


def test_no_readable_ecg_is_never_fit():
    assert twice() == twice(UNREADABLE) == twice(Ecg(), UNREADABLE) == ("repeat", "repeat")
    assert suggest([UNREADABLE], Vitals()).needs_retake
    assert twice(UNREADABLE, UNREADABLE, UNREADABLE) == ("refer", "refer")
    assert twice(UNREADABLE, Ecg()) == ("fit", "fit")


@pytest.mark.parametrize(
    "flaw",
    [{"duration_s": 8}, {"beta_t": None}, {"notes": [{"code": "too_few_cycles", "message": "x"}]}],
)
def test_an_accepted_finding_does_not_hide_a_poor_recording(flaw):
    report = analysis.analyze(simulate(Model(duration_s=20, heart_rate_bpm=46)).recording).to_dict()
    accepted = frozenset({"slow_rate"})
    assert report["verdict"] == "attention"
    assert suggest([Ecg.of(report, None, accepted)], Vitals()).decision == "fit"
    assert suggest([Ecg.of(report | flaw, None, accepted)], Vitals()).needs_retake


def test_vitals_count_from_their_limits():
    clear, doubtful, grave = ("fit", "fit"), ("repeat", "refer"), ("refer", "refer")
    pressures = {(159, 99): clear, (90, 60): clear, (160, 80): doubtful, (130, 100): doubtful}
    pressures |= {(89, 60): doubtful, (180, 80): grave, (150, 110): grave}
    for (high, low), expected in pressures.items():
        assert twice(Ecg(), systolic_mmhg=high, diastolic_mmhg=low) == expected
    degrees = {34.9: doubtful, 35: clear, 37.4: clear, 37.5: doubtful, 38: grave}
    assert {each: twice(Ecg(), temperature_c=each) for each in degrees} == degrees
    assert twice(Ecg(), alcohol="positive") == twice(Ecg(), complaints="Dizzy") == grave
    assert twice(Ecg(), alcohol="negative") == clear


def test_what_sent_a_person_to_rest_must_be_measured_again():
    assert suggest([Ecg()], Vitals(), before_rest=Vitals(170, 90)).decision == "repeat"
    assert suggest([Ecg()], Vitals(130, 80), before_rest=Vitals(170, 90)).decision == "fit"
