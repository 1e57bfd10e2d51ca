"""Keeping a person's standings true to their results."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.db import transaction

from analysis.norm import LEAST_RECORDINGS, Assessment, Norm, Observation, personal_norm
from webapp.clinical.norms.models import Exclusion, Restart, Standing
from webapp.ecg.recordings.models import Condition, Recording, Verdict
from webapp.people.patients.models import Patient

FIELDS = ("status", "centre", "low", "high", "change", "drift", "needed")


@dataclass(frozen=True)
class Group:
    """One lead on one device model, between two restarts."""

    lead: str
    device: str
    # The restart that began it, and whether no other has followed.
    since: datetime | None
    is_current: bool
    # What the next recording will be judged against, or how many recordings that still needs.
    norm: Norm | None
    needed: int
    # By the recordings' ids, oldest first.
    assessments: dict[UUID, Assessment]


@transaction.atomic(savepoint=False)
def refresh(patient: Patient) -> None:
    """Judge all the person's recordings again, and write the standings that have changed.

    The person stays locked until the transaction ends.
    """
    # Two workers may finish for one person at once; the second must see the first's result.
    Patient.objects.select_for_update(no_key=True).filter(pk=patient.pk).exists()
    rows = Standing.objects.filter(recording__patient=patient).values_list("pk", *FIELDS)
    stored = {row[0]: row[1:] for row in rows}
    changed = [
        Standing(recording_id=pk, **dict(zip(FIELDS, values, strict=True)))
        for group in _groups(patient)
        for pk, assessment in group.assessments.items()
        if (values := _values(assessment)) != stored.pop(pk, None)
    ]
    if stored:
        Standing.objects.filter(pk__in=stored).delete()
    Standing.objects.bulk_create(
        changed, update_conflicts=True, update_fields=FIELDS, unique_fields=["recording"]
    )


def current(patient: Patient) -> list[Group]:
    """Return the norm in force for each lead and device model, the most recently used first."""
    return [group for group in _groups(patient) if group.is_current]


def _groups(patient: Patient) -> Iterator[Group]:
    restarts = list(
        Restart.objects.in_force().filter(patient=patient).values_list("starts_at", flat=True)
    )
    ids: dict[str, UUID] = {}
    spellings: dict[str, str] = {}
    histories: dict[tuple[str, str], dict[int, list[Observation]]] = {}
    for pk, lead, device, observation in _observations(patient):
        ids[observation.key] = pk
        like = spellings.setdefault(lead.casefold(), lead), device
        periods = histories.setdefault(like, defaultdict(list))
        periods[bisect_right(restarts, observation.recorded_at)].append(observation)
    starts = [None, *restarts]
    for (lead, device), periods in histories.items():
        if len(restarts) not in periods:
            yield Group(lead, device, starts[-1], True, None, LEAST_RECORDINGS, {})
        for number, observations in periods.items():
            found = personal_norm(observations)
            by_id = {ids[key]: assessment for key, assessment in found.assessments.items()}
            is_current = number == len(restarts)
            yield Group(lead, device, starts[number], is_current, found.norm, found.needed, by_id)


def _observations(patient: Patient) -> Iterator[tuple[UUID, str, str, Observation]]:
    excluded = Exclusion.objects.in_force().filter(recording__patient=patient)
    rows = (
        Recording.objects.in_force()
        .filter(patient=patient, condition=Condition.REST, job__result__beta_t__isnull=False)
        .exclude(job__result__verdict=Verdict.UNREADABLE)
        .exclude(pk__in=excluded.values("recording"))
    )
    measured = [f"job__result__{name}" for name in ("lead", "beta_t", "beta_t_low", "beta_t_high")]
    zone = patient.site.zone
    newest_first = rows.values_list("pk", "recorded_at", "device", *measured)
    for age, (pk, at, device, lead, beta_t, low, high) in enumerate(newest_first):
        interval = (beta_t, beta_t) if low is None else (low, high)
        # The key orders recordings of one moment, and is compared as text.
        key = f"{len(newest_first) - age:09d}"
        yield pk, lead, device, Observation(key, at.astimezone(zone), beta_t, interval)


def _values(assessment: Assessment) -> tuple[str | float | None, ...]:
    norm = assessment.norm
    band = (norm.centre, norm.low, norm.high) if norm else (None, None, None)
    return assessment.status, *band, assessment.change, assessment.drift, assessment.needed
