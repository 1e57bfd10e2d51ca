"""β_T over a person's last few recordings, as a small drawing beside the gauge."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.db.models import F

from webapp.ecg.recordings.models import Recording, Result

MOST_POINTS = 12
# The drawing spans at least this much β_T, so that noise does not look like a change.
LEAST_SPAN = 0.3


@dataclass(frozen=True)
class Point:
    """`x` and `y` are SVG percentages."""

    value: float
    x: str
    y: str


@dataclass(frozen=True)
class Trend:
    points: list[Point]
    threshold_y: str

    @property
    def segments(self) -> list[tuple[Point, Point]]:
        return list(pairwise(self.points))


def up_to(recording: Recording, result: Result) -> Trend | None:
    """End with this result. Only those of its lead, condition, device and filter compare."""
    if result.beta_t is None:
        return None
    earlier = Recording.objects.in_force().filter(
        patient=recording.patient_id,
        condition=recording.condition,
        device=recording.device,
        recorded_at__lte=recording.recorded_at,
        job__result__lead__iexact=result.lead,
    )
    rows = earlier.annotate(notes=F("job__result__report__notes")).values_list(
        "job__result__beta_t", "notes", "recorded_at", "arrived_at", "place_in_batch", "id"
    )
    own_filter = _filter_notes(result.report["notes"])
    known = [
        row[0]
        for row in rows
        if row[0] is not None
        and row[2:] < recording.chronology
        and _filter_notes(row[1]) == own_filter
    ]
    before = known[: MOST_POINTS - 1]
    if not before:
        return None
    values = [*reversed(before), result.beta_t]
    low, high = min(*values, result.beta_t_threshold), max(*values, result.beta_t_threshold)

    def y(value: float) -> str:
        return f"{0.5 - (value - (low + high) / 2) / max(high - low, LEAST_SPAN):.1%}"

    points = [Point(v, f"{n / len(before):.1%}", y(v)) for n, v in enumerate(values)]
    return Trend(points, y(result.beta_t_threshold))


def _filter_notes(notes: list[dict[str, Any]] | None) -> set[str]:
    """Undoing a recorder's high-pass filter shifts β_T in a heart that has not changed."""
    return {note["code"] for note in notes or () if note["code"].startswith("high_pass_")}
