"""Keeping a person's standings true to their results."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F

from analysis.measurement.repeat_error import with_repeat_error
from analysis.norm import LEAST_RECORDINGS, Assessment, Norm, Observation, personal_norm
from webapp.clinical.norms.models import Exclusion, Restart, Standing
from webapp.ecg.recordings.models import Condition, Recording, Rhythm, Verdict
from webapp.ecg.recordings.rhythms import ATRIAL, UNSURE
from webapp.people.patients.models import Patient

FIELDS = ("status", "centre", "low", "high", "change", "drift", "needed")
# The notes by which a result says what became of its recorder's high-pass filter.
HIGH_PASS_UNDONE, HIGH_PASS_DISTORTS = "high_pass_undone", "high_pass_distorts"
# Algorithm 1.0 could give these a β_T, which is noise.
WITHOUT_SYMMETRY = ("flat", "biphasic")
# Fibrillatory waves, uneven cycles and pacing each change the T wave by themselves.
NOT_SINUS = ATRIAL | {Rhythm.PACED}


@dataclass(frozen=True)
class Group:
    """One lead on one device model, between two restarts, with or without an undone filter."""

    lead: str
    device: str
    # As `high_pass_of` gives it. Undoing a filter shifts β_T, though the heart is the same.
    high_pass: str
    # The restart that began it, and whether neither a restart nor a change of filter has followed.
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


def high_pass_of(notes: list[dict[str, Any]] | None) -> str:
    """Return the code of a stored result's note on its recorder's filter; empty if it has none."""
    codes = (note["code"] for note in notes or ())
    return next((code for code in codes if code in (HIGH_PASS_UNDONE, HIGH_PASS_DISTORTS)), "")


def is_barred_by_rhythm(version: str, rhythm: str, findings: list[dict[str, Any]] | None) -> bool:
    """Whether any of a stored result is in, or may be in, a rhythm that the norm is not of.

    Algorithm 1.0 named no rhythm, and its results keep the standing that they had.
    """
    names = {rhythm, *(found["code"] for found in findings or ())}
    return version != "1.0" and not names.isdisjoint(NOT_SINUS | {UNSURE})


def _groups(patient: Patient) -> Iterator[Group]:
    restarts = list(
        Restart.objects.in_force().filter(patient=patient).values_list("starts_at", flat=True)
    )
    ids: dict[str, UUID] = {}
    spellings: dict[str, str] = {}
    histories: dict[tuple[str, str, str], dict[int, list[Observation]]] = {}
    latest_high_pass: dict[tuple[str, str], str] = {}
    for row, observation in _observations(patient):
        ids[observation.key] = row["pk"]
        lead = spellings.setdefault(row["lead"].casefold(), row["lead"])
        high_pass = high_pass_of(row["notes"])
        latest_high_pass.setdefault((lead, row["device"]), high_pass)
        periods = histories.setdefault((lead, row["device"], high_pass), defaultdict(list))
        periods[bisect_right(restarts, observation.recorded_at)].append(observation)
    starts = [None, *restarts]
    for like, periods in histories.items():
        is_in_use = latest_high_pass[like[:2]] == like[2]
        if len(restarts) not in periods:
            yield Group(*like, starts[-1], is_in_use, None, LEAST_RECORDINGS, {})
        for number, observations in periods.items():
            found = personal_norm(observations)
            by_id = {ids[key]: assessment for key, assessment in found.assessments.items()}
            is_current = is_in_use and number == len(restarts)
            yield Group(*like, starts[number], is_current, found.norm, found.needed, by_id)


def _observations(patient: Patient) -> Iterator[tuple[Any, Observation]]:
    """Yield each β_T that can be trusted, with its row, newest first."""
    excluded = Exclusion.objects.in_force().filter(recording__patient=patient)
    newest_first = (
        Recording.objects.in_force()
        .filter(patient=patient, condition=Condition.REST, job__result__beta_t__isnull=False)
        .exclude(job__result__verdict=Verdict.UNREADABLE)
        .exclude(pk__in=excluded.values("recording"))
        .values(
            "pk",
            "recorded_at",
            "device",
            lead=F("job__result__lead"),
            beta_t=F("job__result__beta_t"),
            low=F("job__result__beta_t_low"),
            high=F("job__result__beta_t_high"),
            version=F("job__result__algorithm_version"),
            t_wave=F("job__result__report__t_wave"),
            rhythm=F("job__result__rhythm"),
            findings=F("job__result__report__findings"),
            notes=F("job__result__report__notes"),
        )
    )
    zone = patient.site.zone
    for age, row in enumerate(newest_first):
        if row["t_wave"] in WITHOUT_SYMMETRY or high_pass_of(row["notes"]) == HIGH_PASS_DISTORTS:
            continue
        if is_barred_by_rhythm(row["version"], row["rhythm"], row["findings"]):
            continue
        beta_t = row["beta_t"]
        interval = (beta_t, beta_t) if row["low"] is None else (row["low"], row["high"])
        if row["version"] == "1.0":
            # Its interval is of noise alone, and the norm takes the repeat error out of each.
            interval = with_repeat_error(beta_t, interval)
        # The key orders recordings of one moment, and is compared as text.
        key = f"{len(newest_first) - age:09d}"
        yield row, Observation(key, row["recorded_at"].astimezone(zone), beta_t, interval)


def _values(assessment: Assessment) -> tuple[str | float | None, ...]:
    norm = assessment.norm
    band = (norm.centre, norm.low, norm.high) if norm else (None, None, None)
    return assessment.status, *band, assessment.change, assessment.drift, assessment.needed
