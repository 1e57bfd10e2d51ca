"""Rhythms, kinds of beat and episodes, against the simulator's truth and cardiologists' labels."""

import numpy as np
import pytest

import analysis
from analysis.options import Corrections
from analysis.rhythm.atria import fibrillation_from_times
from analysis.simulator.model import Variation
from benchmarks.episodes import count_episodes, rhythm_spans, sensitivity_percent


def spans(result, kind):
    return [(each.start_s, each.end_s) for each in result.episodes if each.kind == kind]


def kinds(result):
    return tuple(cycle.kind for cycle in result.cycles)


@pytest.mark.parametrize("rhythm", ["atrial_fibrillation", "atrial_flutter"])
def test_without_p_waves_there_is_no_pr_no_variability_and_no_extrasystole(ecg, analyze, rhythm):
    result = analyze(ecg(rhythm=rhythm))
    assert (result.rhythm, result.verdict, result.findings[0].code) == (rhythm, "attention", rhythm)
    assert (result.pr_ms, result.hrv, set(kinds(result))) == (None, None, {"normal"})
    assert spans(result, rhythm) == [(0, 30)]


def test_a_paroxysm_has_its_start_and_end_and_the_rest_stays_sinus(ecg, analyze):
    result = analyze(ecg(duration_s=240, stretches=((100, 160, "atrial_fibrillation"),)))
    assert (result.rhythm, result.verdict) == ("sinus", "attention")
    assert spans(result, "atrial_fibrillation") == [pytest.approx((100, 160), abs=5)]
    assert not ((result.evidence.nn_time_s > 105) & (result.evidence.nn_time_s < 155)).any()


def test_breathing_is_no_fibrillation(ecg, analyze):
    result = analyze(ecg(variation=Variation(breathing=0.12)))
    assert (result.rhythm, result.episodes, set(kinds(result))) == ("sinus", (), {"normal"})


@pytest.mark.parametrize("changes", [{"ventricular_chance": 0.15}, {"atrial_chance": 0.15}])
def test_each_beat_has_its_kind(ecg, analyze, changes):
    simulation = ecg(duration_s=60, **changes)
    assert len(set(simulation.beat_classes)) == 2
    assert kinds(analyze(simulation)) == simulation.beat_classes


def test_families_part_the_shapes_and_the_largest_is_first(ecg, analyze):
    simulation = ecg(duration_s=150, ventricular_chance=0.15, atrial_chance=0.1)
    expected = [2 if kind == "ventricular" else 1 for kind in simulation.beat_classes]
    assert analyze(simulation).evidence.families.tolist() == expected


def test_a_beat_that_a_reader_includes_is_normal(ecg, analyze):
    simulation = ecg(ventricular_chance=0.15)
    at = simulation.beat_classes.index("ventricular")
    corrections = Corrections(included_s=(simulation.beat_times_s[at],))
    assert analyze(simulation, corrections=corrections).cycles[at].kind == "normal"


@pytest.mark.parametrize(
    ("rhythm", "kind", "is_urgent"),
    [
        ("bigeminy", "bigeminy", False),
        ("trigeminy", "trigeminy", False),
        ("supraventricular_tachycardia", "supraventricular_run", False),
        ("two_to_one_block", "av_block", False),
        ("complete_block", "av_block", True),
    ],
)
def test_a_stretch_is_one_episode_and_the_first_finding(ecg, analyze, rhythm, kind, is_urgent):
    result = analyze(ecg(duration_s=70, stretches=((20, 36, rhythm),)))
    assert spans(result, kind) == [pytest.approx((20, 36), abs=3.5)]
    assert (result.findings[0].code, result.verdict, result.urgent) == (
        kind,
        "attention",
        is_urgent,
    )


def test_wenckebachs_dropped_beats_are_block_and_no_extrasystoles(ecg, analyze):
    simulation = ecg(rhythm="wenckebach")
    result = analyze(simulation)
    assert len(spans(result, "av_block")) == (np.diff(simulation.beat_times_s) > 1.3).sum()
    assert set(kinds(result)) == {"normal"}


def test_couplets_are_counted(ecg, analyze):
    simulation = ecg(rhythm="couplets")
    (found,) = (each for each in analyze(simulation).findings if each.code == "couplets")
    assert found.values["count"] == simulation.beat_classes.count("ventricular") // 2


def test_paced_beats_are_no_ventricular_run(ecg, analyze, codes):
    assert analyze(ecg(rhythm="paced")).rhythm == "paced"
    simulation = ecg(duration_s=70, stretches=((20, 32, "paced"),))
    result = analyze(simulation)
    assert (kinds(result), codes(result.findings)) == (simulation.beat_classes, {"paced"})


@pytest.mark.parametrize(("bpm", "kind"), [(42, "bradycardia"), (125, "tachycardia")])
def test_a_slow_or_fast_stretch_has_its_rate(ecg, analyze, bpm, kind):
    (episode,) = analyze(ecg(heart_rate_bpm=bpm)).episodes
    assert (episode.kind, episode.heart_rate_bpm) == (kind, pytest.approx(bpm, abs=2))


def test_every_pause_is_an_episode(ecg, analyze):
    simulation = ecg(duration_s=60, stretches=((10, 14, "pause"), (40, 45, "pause")))
    beats_s = simulation.beat_times_s
    true = [(beats_s[at], beats_s[at + 1]) for at in np.flatnonzero(np.diff(beats_s) > 3)]
    result = analyze(simulation)
    assert np.array(spans(result, "pause")) == pytest.approx(np.array(true), abs=0.02)
    assert (result.urgent, result.findings[0].values["count"]) == (True, 2)


@pytest.mark.parametrize(
    "off_mv",
    [
        np.zeros(2500),
        np.random.default_rng(0).normal(0, 0.0005, 2500),
        np.random.default_rng(0).normal(3, 0.01, 2500),
        np.random.default_rng(0).normal(0, 0.01, 2500) + 2 * np.exp(-np.arange(2500) / 300),
    ],
    ids=["flat", "too quiet", "at a rail", "a step that decays"],
)
def test_a_lead_that_falls_off_is_no_pause(samples, analyze, off_mv):
    samples[5000:7500] = off_mv
    result = analyze(samples)
    assert (result.urgent, spans(result, "pause")) == (False, [])
    assert spans(result, "unreadable") == [pytest.approx((10, 15), abs=1.5)]


def test_a_stretch_that_a_reader_leaves_out_is_no_fibrillation(ecg, analyze):
    simulation = ecg(stretches=((10, 18, "ventricular_fibrillation"),))
    assert analyze(simulation).urgent
    result = analyze(simulation, corrections=Corrections(left_out_s=((9.5, 18.5),)))
    assert (result.urgent, {each.kind for each in result.episodes}) == (False, {"unreadable"})


def test_beat_times_alone_show_fibrillation():
    random = np.random.default_rng(0)
    even_s = 0.85 + 0.03 * np.sin(np.arange(500))
    time_s = np.cumsum([*even_s, *random.lognormal(-0.45, 0.22, 500), *even_s])
    found = np.flatnonzero(fibrillation_from_times(time_s))
    assert (found[0], found[-1], len(found)) == pytest.approx((500, 1000, 500), abs=12)
    with pytest.raises(ValueError, match="rising"):
        fibrillation_from_times(time_s[::-1])


@pytest.fixture
def read(shared_data):
    return lambda name: analysis.analyze(analysis.read(shared_data / f"{name}.hea"))


@pytest.mark.parametrize(
    ("name", "rhythm"),
    [
        *((name, "atrial_fibrillation") for name in ("cinc2017/A00004", "ludb/101", "ludb/83")),
        ("ludb/35", "atrial_flutter"),
        *((f"ludb/{number}", "paced") for number in (45, 93, 95, 111)),
    ],
)
def test_the_rhythm_is_the_cardiologists(read, name, rhythm):
    result = read(name)
    assert result.rhythm == rhythm
    assert result.pr_ms is None or rhythm == "paced"
    assert "supraventricular" not in kinds(result)


@pytest.mark.parametrize(
    ("number", "label", "ours"),
    [
        (207, "(VFL", ("ventricular_fibrillation", "ventricular_tachycardia")),
        (231, "(BII", ("av_block",)),
        (106, "(B", ("bigeminy",)),
    ],
)
def test_the_episodes_cover_the_cardiologists(read, shared_data, number, label, ours):
    result = read(f"mitdb/{number}")
    truth = rhythm_spans(shared_data / f"mitdb/{number}", (label,), result.duration_s)
    counts = count_episodes(truth, [span for kind in ours for span in spans(result, kind)])
    assert sensitivity_percent(counts, by_duration=True) > 80
    assert sum(each.end_s - each.start_s for each in result.rejected) < 15


def test_pauses_are_no_extrasystoles(read):
    assert len(spans(read("mitdb/232"), "pause")) == pytest.approx(31, abs=1)
    result = read("reported/data_35_4")
    assert kinds(result).count("normal") >= 140
    assert result.rhythm == "sinus"


@pytest.mark.parametrize("rhythm", ["ventricular_tachycardia", "ventricular_flutter"])
def test_the_beats_around_a_ventricular_episode_are_still_read(ecg, analyze, rhythm):
    for seed in range(3):
        result = analyze(ecg(seed, stretches=((9, 21, rhythm),)))
        assert result.urgent
        assert kinds(result).count("normal") >= 16


def test_slow_beats_with_no_p_wave_are_never_no_findings(ecg, analyze, codes):
    assert "escape_rhythm" not in codes(analyze(ecg(heart_rate_bpm=48)).findings)
    result = analyze(ecg(heart_rate_bpm=48, p={"amplitude_mv": 0}))
    assert (result.verdict, result.rhythm) == ("attention", None)
    assert "escape_rhythm" in codes(result.findings)
