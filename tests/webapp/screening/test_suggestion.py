from itertools import product

import pytest

import analysis
from analysis.findings.catalogue import TABLE
from analysis.result import Finding
from analysis.simulator.model import Model, Shape, simulate
from webapp.workplace.screening.suggestion import Ecg, Vitals, is_routine, suggest

UNREADABLE = Ecg(is_readable=False)


def found(*codes, severity="attention", accepted=None, **more):
    accepted = None if accepted is None else frozenset(accepted)
    return Ecg(
        findings=tuple(Finding(code, code, severity) for code in codes), accepted=accepted, **more
    )


def twice(*takes, **vitals):
    """Return the suggestion at first, and after rest."""
    return tuple(suggest(takes, Vitals(**vitals), before_rest=b).decision for b in (None, Vitals()))


def test_under_the_papers_policy_beta_t_asks_for_one_rest_at_most():
    standings = (None, "learning", "within", "above", "below", "drifting")
    for standing, accepted in product(standings, (None, [])):
        first = "repeat" if (standing, accepted) == ("above", []) else "fit"
        norm = {"standing": standing, "accepted": accepted, "departs_upward": standing == "above"}
        assert twice(found("symmetric_t", by_papers=True, **norm)) == (first, "fit")


def test_beta_t_that_the_score_backs_counts_until_a_norm_is_accepted():
    assert twice(found("symmetric_t")) == ("repeat", "refer")
    assert twice(found("symmetric_t", standing="within", accepted=[])) == ("fit", "fit")


def test_beta_t_alone_stops_nobody_until_it_rises_from_the_norm():
    recording = simulate(Model(duration_s=20, shape=Shape().with_beta_t(0.9))).recording
    report = analysis.analyze(recording).to_dict()
    by_papers = analysis.analyze(recording, analysis.Options(policy="papers")).to_dict()
    for accepted in (None, frozenset()):
        for standing, drift in ((None, None), ("within", None), ("below", None), ("drifting", -1)):
            assert twice(Ecg.of(report, standing, accepted, drift)) == ("fit", "fit")
        for standing, drift in (("above", None), ("drifting", 0.2)):
            assert twice(Ecg.of(report, standing, accepted, drift)) == ("repeat", "refer")
            assert twice(Ecg.of(by_papers, standing, accepted, drift))[1] == "fit"


def test_borderline_findings_and_notes_stop_nobody_but_are_shown():
    ecg = found("wide_qrs", severity="borderline", notes=(Finding("slow_rate", "48 a minute"),))
    assert twice(ecg) == ("fit", "fit")
    said = " ".join(reason.text for reason in suggest([ecg], Vitals()).reasons)
    assert "wide_qrs" in said
    assert "48 a minute" in said
    assert "no new findings" not in said
    assert not is_routine(ecg)


def test_only_new_findings_count_once_a_norm_is_accepted():
    assert twice(found("slow_rate")) == ("repeat", "refer")
    assert twice(found("slow_rate", accepted=["slow_rate"])) == ("fit", "fit")
    assert twice(found("slow_rate", "flat_t", accepted=["slow_rate"])) == ("repeat", "refer")
    assert twice(found("wide_qrs", accepted=[])) == ("refer", "refer")


@pytest.mark.parametrize("code", ["atrial_fibrillation", "atrial_flutter"])
def test_fibrillation_refers_until_a_clinician_accepts_that_very_finding(code):
    assert twice(found(code)) == ("refer", "refer")
    assert twice(found(code, accepted=["irregular_rhythm"])) == ("refer", "refer")
    assert twice(found(code, is_readable=False), Ecg()) == ("refer", "refer")
    assert twice(found(code, accepted=[code])) == ("fit", "fit")


def test_an_unsure_rhythm_asks_for_another_recording():
    assert twice(found("irregular_rhythm", accepted=[])) == ("repeat", "refer")


def test_an_urgent_finding_is_neither_accepted_nor_retaken_away():
    for code in TABLE.keys() - {"symmetric_t", "beta_t_borderline"}:
        assert twice(found(code, severity="urgent", accepted=[code])) == ("refer", "refer")
        assert twice(found(code, severity="urgent", is_readable=False), Ecg()) == ("refer", "refer")


def test_nor_is_a_clear_st_depression():
    assert twice(found("st_depression", accepted=["st_depression"])) == ("refer", "refer")
    assert twice(found("st_depression", is_readable=False), Ecg()) == ("refer", "refer")


def test_the_urgent_reason_leads():
    suggestion = suggest([found("pause", severity="urgent")], Vitals(alcohol="positive"))
    assert (suggestion.is_urgent, suggestion.reasons[0].text) == (True, "pause")
    assert not suggest([found("paced")], Vitals(alcohol="positive")).is_urgent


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
    report = analysis.analyze(simulate(Model(duration_s=20, heart_rate_bpm=43)).recording).to_dict()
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
