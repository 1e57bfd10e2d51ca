import pytest
import wfdb

from analysis.export import annotations
from analysis.result import Episode


@pytest.fixture
def read(tmp_path):
    def written(rhythm, episodes, beats=(), duration_s=100):
        episodes = [Episode(*each, None) for each in episodes]
        (tmp_path / "r.ann").write_bytes(
            annotations.encode(beats, rhythm, episodes, duration_s, 360)
        )
        found = wfdb.rdann(str(tmp_path / "r"), "ann")
        assert found.fs == 360
        rows = zip(found.sample, found.symbol, found.aux_note, found.subtype, strict=True)
        return [(sample / 360, f"{symbol}{note}{sub or ''}") for sample, symbol, note, sub in rows]

    return written


def test_wfdb_reads_each_kind_of_beat_even_days_apart(read):
    kinds = ("normal", "supraventricular", "ventricular", "paced", "unknown")
    times_s = (0.5, 1, 9, 400, 300_000)
    found = read(None, [], zip(times_s, kinds, strict=True), 345_600)
    assert found == list(zip(times_s, "NSV/Q", strict=True))


def test_the_gravest_episode_names_the_rhythm_and_the_other_resumes(read):
    episodes = [
        ("atrial_fibrillation", 10, 40),
        ("bradycardia", 12, 18),
        ("ventricular_tachycardia", 20, 25),
        ("pause", 30, 34),
        ("bigeminy", 40, 50),
        ("ventricular_fibrillation", 60, 70),
        ("unreadable", 80, 90),
    ]
    assert read("sinus", episodes, [(20, "ventricular")]) == [
        *((0, "+(N"), (10, "+(AFIB"), (20, "+(VT"), (20, "V"), (25, "+(AFIB"), (30, '"PSE')),
        *((40, "+(B"), (50, "+(N"), (60, "+(VF"), (60, "["), (70, "+(N"), (70, "]")),
        *((80, "~-1"), (90, "~")),
    ]


@pytest.mark.parametrize(
    ("rhythm", "episodes", "changes"),
    [
        ("atrial_fibrillation", [("atrial_fibrillation", 0.5, 99.5)], [(0.5, "+(AFIB")]),
        ("atrial_flutter", [("atrial_flutter", 0, 70)], [(0, "+(AFL"), (70, "+(UNKNOWN")]),
        ("paced", [("bradycardia", 10, 50)], [(0, "+(P")]),
        ("sinus", [("bradycardia", 10, 100)], [(0, "+(N"), (10, "+(SBR")]),
        (None, [("av_block", 10, 20)], [(10, "+(BII"), (20, "+(UNKNOWN")]),
    ],
)
def test_sinus_rhythm_is_claimed_only_where_it_was_found(read, rhythm, episodes, changes):
    assert read(rhythm, episodes) == changes
