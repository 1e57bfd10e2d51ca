"""The warning signs in each recording, for the worklist and the personal indicator."""

from dataclasses import dataclass
from uuid import UUID

from django.db.models import F

from webapp.clinical.norms.acceptance import accepted_findings, covers
from webapp.clinical.norms.limits import (
    ACUTE_FINDINGS,
    BETA_T_FINDINGS,
    is_extreme_qtc,
    is_extreme_rate,
)
from webapp.clinical.norms.models import DEPARTURES, Acceptance
from webapp.ecg.recordings.models import Condition, Verdict
from webapp.people.patients.models import Patient

# One unreadable recording is a poor contact. This many in a row need someone's help.
UNREADABLE_RUN = 3
# It says only that β_T is near the threshold, and the norm watches β_T.
NO_FINDING = frozenset({"beta_t_borderline"})


@dataclass(frozen=True)
class WarningSigns:
    is_grave: bool
    has_new_finding: bool
    departs: bool
    stays_unreadable: bool

    @property
    def is_routine(self) -> bool:
        return not (self.is_grave or self.has_new_finding or self.departs or self.stays_unreadable)


def by_recording(patient: Patient) -> dict[UUID, WarningSigns]:
    """Judge each analysed recording.

    A finding is new until a clinician accepts it as usual. Neither repeating nor signing does that.
    """
    acceptances = list(Acceptance.objects.filter(patient=patient).with_end())
    rows = patient.recordings.in_force().filter(job__result__isnull=False).reverse()
    unreadable = 0
    signs = {}
    for row in rows.values(
        "pk",
        "condition",
        "device",
        "recorded_at",
        lead=F("job__result__lead"),
        verdict=F("job__result__verdict"),
        bpm=F("job__result__heart_rate_bpm"),
        qtc_ms=F("job__result__report__qtc_ms"),
        findings=F("job__result__report__findings"),
        status=F("standing__status"),
    ):
        is_readable = row["verdict"] != Verdict.UNREADABLE
        unreadable = 0 if is_readable else unreadable + 1
        codes = {finding["code"] for finding in row["findings"] or ()} - NO_FINDING
        covering = (each for each in acceptances if covers(each, row["recorded_at"]))
        accepted = accepted_findings(covering, row["lead"], row["device"])
        # Accepting a norm accepts its level of β_T, however high.
        new = codes if accepted is None else codes.difference(accepted, BETA_T_FINDINGS)
        resting_bpm = row["bpm"] if row["condition"] == Condition.REST else None
        is_extreme = is_extreme_rate(resting_bpm) or is_extreme_qtc(row["qtc_ms"])
        signs[row["pk"]] = WarningSigns(
            is_grave=is_extreme or not codes.isdisjoint(ACUTE_FINDINGS),
            has_new_finding=is_readable and bool(new),
            departs=row["status"] in DEPARTURES,
            stays_unreadable=unreadable > 0 and unreadable % UNREADABLE_RUN == 0,
        )
    return signs
