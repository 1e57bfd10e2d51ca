"""Reading several leads together: their beats, marks, faults and subsets."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier

import analysis
from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION, GAINS, eight_leads
from analysis.simulator.model import Interference, Model, Shape, simulate
from benchmarks.forests import fit_forest
from benchmarks.lead_faults import with_dead_lead, with_leads

MODEL = Model(duration_s=10, interference=Interference(white_mv=0.005))
HEALTHY = eight_leads(MODEL)
INFARCTION = eight_leads(MODEL, lesion=ACUTE_INFERIOR_INFARCTION)


def only(recording, *names):
    return replace(recording, channels=tuple(c for c in recording.channels if c.name in names))


def said(result):
    return {each.code: each for each in (*result.findings, *result.notes)}


def test_each_leads_waves_are_the_models():
    values = {each.lead: each for each in analysis.analyze(HEALTHY).lead_values}
    assert len(values) == 12
    for name in ("I", "II", "V4", "V5", "V6"):
        assert values[name].r_mv == pytest.approx(GAINS[name][2], rel=0.08)
        assert values[name].t_mv == pytest.approx(GAINS[name][5] * 0.28, abs=0.03)
        assert values[name].beta_t == pytest.approx(Shape().beta_t, abs=0.05)
        assert values[name].st_mv == pytest.approx(0, abs=0.03)
    assert values["aVR"].t_wave == "inverted"


@pytest.mark.parametrize("axis_deg", [-20, 30, 75])
def test_the_axes_are_those_of_the_hearts_vector(axis_deg):
    (heart,) = simulate(MODEL).recording.channels
    channels = tuple(
        replace(heart, name=name, samples=heart.samples * np.cos(np.radians(axis_deg - angle)))
        for name, angle in (("I", 0), ("II", 60))
    )
    axes = analysis.analyze(analysis.Recording(channels)).axes_deg
    assert (axes.p, axes.qrs, axes.t) == pytest.approx((axis_deg,) * 3, abs=6)


def test_beats_that_the_portraits_lead_loses_are_found_in_the_others():
    def jolted(z):
        lead = z["I"].copy()
        lead[1500:2750] = np.random.default_rng(0).normal(0, 1.5, 1250)
        return {"I": lead}

    result = analysis.analyze(with_leads(HEALTHY, jolted))
    truth_s = [cycle.time_s for cycle in analysis.analyze(HEALTHY).cycles]
    assert [cycle.time_s for cycle in result.cycles] == pytest.approx(truth_s, abs=0.02)
    assert "pause" not in said(result)


@pytest.mark.parametrize(("lead", "noise_mv"), [("V3", 0), ("V5", 0.4), ("I", 0), ("I", 0.4)])
def test_a_dead_lead_is_named_and_left_out(lead, noise_mv):
    result = analysis.analyze(with_dead_lead(HEALTHY, lead, noise_mv, np.random.default_rng(0)))
    assert lead in said(result)["lead_unreadable"].leads
    assert lead not in result.leads_read
    assert result.verdict in ("normal", "borderline")


def test_swapped_arm_cables_are_named_and_neither_make_nor_hide_disease():
    def swapped(recording):
        return analysis.analyze(
            with_leads(recording, lambda z: {"I": -z["I"], "II": z["II"] - z["I"]})
        )

    healthy, ill = swapped(HEALTHY), swapped(INFARCTION)
    assert [each.code for each in healthy.findings] == ["electrodes_swapped"]
    assert healthy.verdict == "borderline"
    assert ill.urgent


def test_a_subset_says_which_walls_it_could_not_judge():
    limbs = analysis.analyze(only(INFARCTION, "I", "II"))
    assert limbs.urgent
    assert limbs.class_scores is None
    assert said(limbs)["not_judged"].values["walls"] == ["anterior"]
    holter = analysis.analyze(only(HEALTHY, "II", "V5"))
    assert (holter.verdict, holter.leads_read) == ("normal", ("II", "V5"))
    assert "inferior" in said(holter)["not_judged"].values["walls"]
    assert "not_judged" not in said(analysis.analyze(HEALTHY))


def test_the_portrait_keeps_its_lead_and_its_beta_t():
    alone = analysis.analyze(HEALTHY, analysis.Options(lead="I"))
    together = analysis.analyze(HEALTHY)
    assert (alone.leads_read, together.lead) == (("I",), "I")
    assert together.beta_t == alone.beta_t


def test_another_lead_for_the_portrait_leaves_the_verdict_as_it_is():
    usual = analysis.analyze(INFARCTION)
    other = analysis.analyze(INFARCTION, analysis.Options(portrait_lead="V5"))
    assert other.lead == "V5"
    assert (other.findings, other.leads_read) == (usual.findings, usual.leads_read)


def test_corrected_marks_hold_for_all_leads():
    corrections = analysis.Corrections(qrs_bounds_s=(-0.05, 0.2))
    result = analysis.analyze(HEALTHY, analysis.Options(corrections=corrections))
    assert result.qrs_ms == pytest.approx(250, abs=4)
    # The J point now lies on each T wave's rise.
    for values in (each for each in result.lead_values if each.lead in ("II", "V3", "V5")):
        assert values.st_j_mv > 0.1


def test_a_kept_forest_answers_as_scikit_learns_does():
    random = np.random.default_rng(0)
    inputs = random.normal(size=(300, 6)).astype(np.float32)
    labels = inputs[:, 0] * inputs[:, 1] > 0
    ours = fit_forest(inputs[:200], labels[:200], trees=10, least_leaf=3, tried_share=0.5)
    theirs = ExtraTreesClassifier(
        10, criterion="entropy", min_samples_leaf=3, max_features=0.5, random_state=0
    ).fit(inputs[:200], labels[:200])
    assert ours.shares(inputs[200:]) == pytest.approx(
        theirs.predict_proba(inputs[200:])[:, 1], abs=1e-5
    )


def test_an_inferior_infarction_from_a_real_machine_is_urgent_by_our_own_reading(shared_data):
    recording = analysis.read(shared_data / "formats" / "philips_sierra" / "v1_03.xml")
    found = said(analysis.analyze(analysis.Recording(recording.channels)))["st_elevation"]
    assert found.severity == "urgent"
    assert "inferior" in found.values["territories"]


def test_a_limb_lead_across_the_hearts_axis_is_small_and_not_dead():
    result = analysis.analyze(with_leads(HEALTHY, lambda z: {"II": z["I"]}))
    assert "lead_unreadable" not in said(result)
