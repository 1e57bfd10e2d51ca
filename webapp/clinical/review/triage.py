"""Which recordings wait for a clinician, and how urgently."""

from typing import Any
from uuid import UUID

from django.db.models import F
from django.dispatch import Signal

from webapp.clinical.norms.models import DEPARTURES
from webapp.clinical.review.models import Amendment, Item, Report, Urgency
from webapp.ecg.recordings.assessment import Assessment, departs_upward
from webapp.ecg.recordings.machine import acute_words
from webapp.ecg.recordings.models import Job, Recording, Result, Revision, Verdict
from webapp.people.patients.models import Patient

BY_VERDICT = {
    Verdict.ATTENTION: Urgency.ATTENTION,
    Verdict.UNREADABLE: Urgency.UNREADABLE,
    Verdict.BORDERLINE: Urgency.BORDERLINE,
    Verdict.NORMAL: Urgency.NORMAL,
}
# The person's norm can make these graver.
MILD = (Verdict.NORMAL, Verdict.BORDERLINE)
COPIED = ("recorded_at", "arrived_at", "place_in_batch", "condition")
COMPARED = ("urgency", "urgent_finding", "machine_alert", "was_signed", "site_id", *COPIED)


# Each receiver returns those of the `patient`'s recordings that need no clinician.
routine_wanted = Signal()


def refresh(patient: Patient) -> None:
    """Bring the person's worklist rows up to date. The norm has done so, and holds their lock."""
    listed = {item.pk: item for item in Item.objects.filter(recording__patient=patient)}
    reviewed = reviewed_results(patient)
    answers: list[Any] = routine_wanted.send(Item, patient=patient)
    routine = {pk for _, found in answers for pk in found} - reviewed.keys()
    fresh = []
    for facts in _facts(patient):
        pk = facts["pk"]
        if facts["dismissed"] or (facts["shown"] and facts["shown"] == reviewed.get(pk)):
            continue
        if pk in routine:
            continue
        item = _rank(facts, listed.get(pk), was_signed=pk in reviewed)
        if pk in listed and all(getattr(item, f) == getattr(listed[pk], f) for f in COMPARED):
            del listed[pk]
        else:
            fresh.append(item)
    Item.objects.filter(pk__in=listed).delete()
    Item.objects.bulk_create(fresh)


def reviewed_results(patient: Patient) -> dict[UUID, UUID | None]:
    """Return the result last signed for each signed recording; None if moved or edited since."""
    reports = Report.objects.filter(recording__patient=patient)
    reviewed: dict[UUID, UUID | None] = dict(reports.values_list("recording", "result"))
    if not reviewed:
        return {}
    amendments = Amendment.objects.filter(report__recording__patient=patient)
    for pk, result, is_move in amendments.values_list("report__recording", "result", "is_move"):
        reviewed[pk] = None if is_move else result
    edits = Revision.objects.filter(recording__patient=patient, kind=Revision.Kind.EDIT)
    for report in reports.filter(recording__in=edits.values("recording")):
        if report.is_outdated:
            reviewed[report.recording_id] = None
    return reviewed


def _facts(patient: Patient) -> list[Any]:
    return list(
        Recording.objects.in_force()
        .filter(patient=patient)
        .values(
            "pk",
            *COPIED,
            site=F("patient__site"),
            state=F("job__state"),
            dismissed=F("job__dismissal"),
            shown=F("job__result"),
            verdict=F("job__result__verdict"),
            is_urgent=F("job__result__is_urgent"),
            machine=F("job__result__report__machine"),
            drift=F("standing__drift"),
            status=F("standing__status"),
        )
    )


def _assessment(facts: dict[str, Any]) -> Assessment:
    """Read the findings of the few recordings whose columns do not settle their rank."""
    result = Result.objects.get(pk=facts["shown"])
    return Assessment(result, departs_upward(facts["status"], facts["drift"]))


def _rank(facts: dict[str, Any], before: Item | None, *, was_signed: bool) -> Item:
    urgent_finding, machine_alert = "", acute_words(facts["machine"])
    if facts["is_urgent"]:
        reasons, urgent_finding = [Urgency.URGENT], _assessment(facts).reason
    elif facts["verdict"] in MILD and facts["status"] in DEPARTURES:
        reasons = [BY_VERDICT[Verdict(_assessment(facts).verdict)]]
    elif facts["shown"]:
        reasons = [BY_VERDICT[facts["verdict"]]]
    else:
        reasons = [Urgency.FAILED if facts["state"] == Job.State.FAILED else Urgency.PENDING]
        # Analysing again does not make a finding less urgent until there is a new result.
        if before and before.urgency <= Urgency.ATTENTION:
            reasons.append(Urgency(before.urgency))
            urgent_finding, machine_alert = before.urgent_finding, before.machine_alert
    if machine_alert:
        reasons.append(Urgency.URGENT)
    if was_signed:
        reasons.append(Urgency.CHANGED)
    if facts["status"] in DEPARTURES:
        reasons.append(Urgency.DEPARTS)
    return Item(
        recording_id=facts["pk"],
        urgency=min(reasons),
        urgent_finding=urgent_finding,
        machine_alert=machine_alert,
        was_signed=was_signed,
        site_id=facts["site"],
        **{name: facts[name] for name in COPIED},
    )
