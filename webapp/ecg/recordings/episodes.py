"""A result's episodes: by kind for lists, and by time for charts."""

from dataclasses import asdict, dataclass
from typing import Any, get_args

from django.core.paginator import Page, Paginator
from django.utils.translation import gettext_lazy as _

from analysis.result import Episode, EpisodeKind
from webapp.ecg.recordings.models import Result

NAMES = {
    "ventricular_fibrillation": _("Ventricular fibrillation or flutter"),
    "ventricular_tachycardia": _("Ventricular tachycardia"),
    "pause": _("Pause"),
    "av_block": _("AV block"),
    "atrial_fibrillation": _("Atrial fibrillation"),
    "atrial_flutter": _("Atrial flutter"),
    "supraventricular_run": _("Supraventricular run"),
    "bigeminy": _("Bigeminy"),
    "trigeminy": _("Trigeminy"),
    "bradycardia": _("Bradycardia"),
    "tachycardia": _("Tachycardia"),
    "unreadable": _("Unreadable"),
}
# Colours of static/site/tokens.css. They sort the kinds; only a finding has a severity.
COLOURS = {
    **dict.fromkeys(NAMES, "caution"),
    **dict.fromkeys(("ventricular_fibrillation", "ventricular_tachycardia"), "alert"),
    **dict.fromkeys(("pause", "av_block"), "alert"),
    **dict.fromkeys(("bradycardia", "tachycardia"), "accent"),
    "unreadable": "muted",
}
EPISODES_A_PAGE = 10


@dataclass(frozen=True)
class Group:
    """All episodes of one kind, in time order."""

    kind: str
    episodes: list[Episode]

    @property
    def name(self) -> str:
        return str(NAMES[self.kind])

    @property
    def colour(self) -> str:
        return COLOURS[self.kind]

    @property
    def total_s(self) -> float:
        return sum(map(duration_s, self.episodes))

    @property
    def longest(self) -> Episode:
        return max(self.episodes, key=duration_s)

    def page(self, number: int | str | None = 1) -> Page[Episode]:
        return Paginator(self.episodes, EPISODES_A_PAGE).get_page(number)


def duration_s(episode: Episode) -> float:
    return episode.end_s - episode.start_s


def by_kind(result: Result) -> dict[str, Group]:
    """Return the kinds that the result has, gravest first."""
    groups = {kind: Group(kind, []) for kind in get_args(EpisodeKind)}
    for episode in result.episodes:
        groups[episode.kind].episodes.append(episode)
    return {kind: group for kind, group in groups.items() if group.episodes}


def between(result: Result, start_s: float, end_s: float) -> list[dict[str, Any]]:
    inside = (each for each in result.episodes if each.start_s < end_s and each.end_s > start_s)
    return [for_strip(asdict(each)) for each in inside]


def for_strip(episode: dict[str, Any]) -> dict[str, Any]:
    return episode | {"name": str(NAMES[episode["kind"]]), "colour": COLOURS[episode["kind"]]}
