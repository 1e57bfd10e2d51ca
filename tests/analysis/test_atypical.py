import numpy as np
import pytest

from analysis.simulator.model import Interference, Variation

REASONS = {"sinus": None, "ventricular": "shape", "atrial": "early"}


@pytest.mark.parametrize(
    ("ventricular", "atrial"), [(0, 0), (0.15, 0), (0, 0.15), (0.1, 0.1), (1, 0), (0, 1)]
)
def test_each_extrasystole_gets_its_reason_and_the_reference_is_sinus(
    ecg, analyze, ventricular, atrial
):
    simulation = ecg(duration_s=60, ventricular_chance=ventricular, atrial_chance=atrial)
    result = analyze(simulation)
    assert [c.reason for c in result.cycles] == [REASONS[kind] for kind in simulation.beat_kinds]
    assert all(cycle.atypical == (cycle.reason is not None) for cycle in result.cycles)
    reference = result.windows[0].reference_cycle
    assert simulation.beat_kinds[reference] == "sinus"
    assert result.cycles[reference].distance == 0
    assert result.beta_t == pytest.approx(simulation.beta_t, abs=0.02)


def test_the_cut_lies_in_the_jump_between_sinus_and_ventricular_beats(ecg, analyze):
    simulation = ecg(ventricular_chance=0.2)
    result = analyze(simulation)
    distance = np.array([cycle.distance for cycle in result.cycles])
    sinus = np.array(simulation.beat_kinds) == "sinus"
    assert distance[sinus].max() < result.windows[0].cut < distance[~sinus].min()


def test_a_jolt_is_an_artefact_and_squeezes_no_other_cycle(ecg, analyze, codes):
    calm = analyze(ecg())
    result = analyze(ecg(interference=Interference(white_mv=0.01, artefacts_s=(10.0,))))
    atypical = [cycle for cycle in result.cycles if cycle.atypical]
    assert {cycle.reason for cycle in atypical} == {"artefact"}
    assert all(abs(cycle.time_s - 10) < 1.2 for cycle in atypical)
    assert result.evidence.scale == pytest.approx(calm.evidence.scale, rel=0.02)
    assert result.verdict == "normal"


@pytest.mark.parametrize(("p_mv", "code"), [(0, "atrial_fibrillation"), (0.11, "irregular_rhythm")])
def test_an_irregular_rhythm_is_one_finding_and_no_early_beats(ecg, analyze, codes, p_mv, code):
    result = analyze(
        ecg(duration_s=60, variation=Variation(interval=0.35), p={"amplitude_mv": p_mv})
    )
    assert codes(result.findings) == {code}
    assert not any(cycle.reason == "early" for cycle in result.cycles)


def test_sigma_qrs_is_the_mean_distance_of_the_other_typical_cycles(ecg, analyze):
    result = analyze(ecg(ventricular_chance=0.1))
    distances = [cycle.distance for cycle in result.cycles if not cycle.atypical]
    assert result.sigma_qrs == pytest.approx(sum(distances) / (len(distances) - 1), abs=2e-4)
    assert analyze(ecg(variation=Variation(amplitude=0.2))).sigma_qrs > 2 * result.sigma_qrs
