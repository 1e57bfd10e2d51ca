"""A load test: rest, after load and recovery as one examination.

It is worked out from the recordings' times and conditions and is not stored, so a part that is
uploaded late, corrected or moved to another person needs no filing.
"""

from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone

from webapp.clinical.comparison.differences import Difference, difference, same_lead
from webapp.clinical.comparison.values import BETA_T, HEART_RATE
from webapp.ecg.recordings.measures import Measure
from webapp.ecg.recordings.models import Condition, Recording, Verdict

STAGES = (Condition.REST, Condition.LOAD, Condition.RECOVERY)
# Room for a wait and the exercise itself. After a longer pause it is another visit.
LONGEST_PAUSE = timedelta(hours=2)
# How far from one part the others are looked for.
REACH = timedelta(hours=12)


@dataclass(frozen=True)
class Recovery:
    """One value's way from rest to load and back."""

    response: Difference
    remainder: Difference

    @property
    def percent(self) -> int | None:
        """How much of the response is undone. A share of a change within the noise is noise."""
        response, remainder = self.response.change, self.remainder.change
        if not self.response.exceeds or not response or remainder is None:
            return None
        return round(100 * (1 - remainder / response))


@dataclass(frozen=True)
class Examination:
    # In the order of their recording.
    parts: list[Recording]

    def part(self, condition: Condition) -> Recording | None:
        """Return the stage's last readable recording, so that a retake replaces a spoilt one."""
        stage = [part for part in self.parts if part.condition == condition]
        usable = [part for part in stage if not _is_spoilt(part)]
        return (usable or stage)[-1] if stage else None

    @property
    def next_condition(self) -> Condition | None:
        """Return the stage to record now: the latest again if it is spoilt, else the next."""
        latest = Condition(self.parts[-1].condition)
        if (part := self.part(latest)) and _is_spoilt(part):
            return latest
        return None if latest == STAGES[-1] else STAGES[STAGES.index(latest) + 1]

    @property
    def is_under_way(self) -> bool:
        return timezone.now() - self.parts[-1].recorded_at <= LONGEST_PAUSE

    def recoveries(self) -> list[tuple[Measure, Recovery | None]]:
        return [(measure, self._recovery(measure)) for measure in (HEART_RATE, BETA_T)]

    def _recovery(self, measure: Measure) -> Recovery | None:
        rest, load, late = (part and part.result for part in map(self.part, STAGES))
        if not (rest and load and late):
            return None
        if measure is BETA_T and not (same_lead(rest, load) and same_lead(rest, late)):
            return None
        found = Recovery(difference(measure, rest, load), difference(measure, rest, late))
        return None if None in (found.response.change, found.remainder.change) else found


def examination_of(recording: Recording) -> Examination:
    """Return the run of recordings around this one that follow closely, stage after stage."""
    span = (recording.recorded_at - REACH, recording.recorded_at + REACH)
    near = Recording.objects.in_force().filter(
        patient=recording.patient_id, recorded_at__range=span
    )
    runs: list[list[Recording]] = []
    for part in sorted(
        near.select_related("job__result"), key=lambda r: (r.recorded_at, _stage(r), r.chronology)
    ):
        if runs and _follows(runs[-1][-1], part):
            runs[-1].append(part)
        else:
            runs.append([part])
    run = next(run for run in runs if recording in run)
    rest = Examination(run).part(Condition.REST)
    return Examination([part for part in run if part == rest or part.condition != Condition.REST])


def _follows(earlier: Recording, later: Recording) -> bool:
    is_close = later.recorded_at - earlier.recorded_at <= LONGEST_PAUSE
    return is_close and _stage(later) >= _stage(earlier)


def _stage(recording: Recording) -> int:
    return STAGES.index(Condition(recording.condition))


def _is_spoilt(recording: Recording) -> bool:
    if recording.result:
        return recording.result.verdict == Verdict.UNREADABLE
    return not (recording.job and recording.job.is_pending)
