"""The warning signs in each recording, for the worklist and the personal indicator."""

from dataclasses import dataclass
from uuid import UUID

from django.db.models import F

from analysis.findings import catalogue, stored
from webapp.clinical.norms import usual
from webapp.clinical.norms.acceptance import accepted_findings, covers
from webapp.clinical.norms.models import DEPARTURES, Acceptance
from webapp.clinical.norms.services import is_barred_by_rhythm
from webapp.ecg.recordings.assessment import Verdict, departs_upward, with_departure
from webapp.ecg.recordings.machine import acute_words
from webapp.ecg.recordings.rhythms import ATRIAL, UNSURE
from webapp.people.patients.models import Patient

# One unreadable recording is a poor contact. This many in a row need someone's help.
UNREADABLE_RUN = 3


@dataclass(frozen=True)
class WarningSigns:
    # By our reading, or by the recording machine's.
    is_urgent: bool
    # Of the findings that no clinician has accepted: one needs attention; there is any at all.
    needs_attention: bool
    has_new_finding: bool
    # One of those is fibrillation or flutter; all that needs attention is a doubt about the rhythm.
    has_fibrillation: bool
    is_unsure: bool
    is_barred_from_norm: bool
    departs: bool
    stays_unreadable: bool

    @property
    def is_routine(self) -> bool:
        return not (self.is_urgent or self.has_new_finding or self.departs or self.stays_unreadable)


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
        "device",
        "recorded_at",
        lead=F("job__result__lead"),
        verdict=F("job__result__verdict"),
        version=F("job__result__algorithm_version"),
        rhythm=F("job__result__rhythm"),
        report=F("job__result__report"),
        drift=F("standing__drift"),
        status=F("standing__status"),
    ):
        is_readable = row["verdict"] != Verdict.UNREADABLE
        unreadable = 0 if is_readable else unreadable + 1
        covering = (each for each in acceptances if covers(each, row["recorded_at"]))
        accepted = accepted_findings(covering, row["lead"], row["device"])
        findings = stored.findings_of(row["report"])
        if rises := departs_upward(row["status"], row["drift"]):
            findings = with_departure(findings, stored.notes_of(row["report"]))
        new = usual.new_findings(findings, accepted, departs_upward=rises)
        is_acute = bool(acute_words(row["report"].get("machine")))
        marked = {found.code for found in new if catalogue.reaches(found, "attention")}
        signs[row["pk"]] = WarningSigns(
            is_urgent=is_acute or any(found.severity == "urgent" for found in new),
            needs_attention=bool(marked),
            has_new_finding=bool(new),
            has_fibrillation=any(found.code in ATRIAL for found in new),
            is_unsure=marked == {UNSURE} and row["version"] != "1.0",
            is_barred_from_norm=is_barred_by_rhythm(
                row["version"], row["rhythm"], row["report"]["findings"]
            ),
            departs=row["status"] in DEPARTURES,
            stays_unreadable=unreadable > 0 and unreadable % UNREADABLE_RUN == 0,
        )
    return signs
