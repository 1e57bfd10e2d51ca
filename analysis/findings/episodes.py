"""One finding for all the episodes of a kind, placed at the longest."""

from collections.abc import Iterator, Sequence
from typing import Any

from analysis.findings.catalogue import finding
from analysis.result import Episode, Finding
from analysis.rhythm.ventricles import Oscillations


def of_kind(episodes: Sequence[Episode], kind: str) -> list[Episode]:
    return [each for each in episodes if each.kind == kind]


def at_longest(found: Sequence[Episode], among: Sequence[Episode] = (), **values: Any) -> Finding:
    """The finding's code is the episodes' kind. `among` are the gravest, if some are."""
    longest = max(among or found, key=lambda each: each.end_s - each.start_s)
    return finding(
        longest.kind,
        start_s=longest.start_s,
        end_s=longest.end_s,
        seconds=round(longest.end_s - longest.start_s, 3),
        episode_bpm=longest.heart_rate_bpm and round(longest.heart_rate_bpm),
        count=len(found),
        is_repeated=len(found) > 1,
        **values,
    )


def oscillation_findings(oscillations: Oscillations) -> Iterator[Finding]:
    """These need no beats, so they are given even where none can be read."""
    if found := of_kind(oscillations.episodes, "ventricular_fibrillation"):
        yield at_longest(found)
    if found := of_kind(oscillations.episodes, "ventricular_tachycardia"):
        yield at_longest(found, is_certain=True)
    if oscillations.doubtful_s:
        start_s, end_s = max(oscillations.doubtful_s, key=lambda span: span[1] - span[0])
        count = len(oscillations.doubtful_s)
        yield finding(
            "fast_oscillation",
            start_s=start_s,
            end_s=end_s,
            count=count,
            is_repeated=count > 1,
            is_doubtful=True,
        )
