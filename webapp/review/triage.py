"""Which recordings wait for a clinician, and how urgently."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F

from webapp.home import signs
from webapp.norms import services as norms
from webapp.norms.models import DEPARTURES
from webapp.patients.models import Patient
from webapp.recordings.models import Job, Recording, Revision, Verdict
from webapp.review.acute import ACUTE_FINDINGS
from webapp.review.models import Amendment, Item, Report, Urgency
from webapp.screening import routine as screenings

BY_VERDICT = {
    Verdict.ATTENTION: Urgency.ATTENTION,
    Verdict.UNREADABLE: Urgency.UNREADABLE,
    Verdict.BORDERLINE: Urgency.BORDERLINE,
    Verdict.NORMAL: Urgency.NORMAL,
}
COPIED = ("recorded_at", "arrived_at", "place_in_batch", "condition")
COMPARED = ("urgency", "acute_finding", "was_signed", "site_id", *COPIED)


@transaction.atomic(savepoint=False)
def refresh(patient: Patient) -> None:
    """Bring the person's norm and worklist rows up to date. Call it with whatever changes them."""
    # This takes the lock on the person, which the rest needs too.
    norms.refresh(patient)
    listed = {item.pk: item for item in Item.objects.filter(recording__patient=patient)}
    reviewed = reviewed_results(patient)
    history = _facts(patient)
    routine = screenings.routine_recordings(patient)
    if any(facts["is_from_home"] for facts in history):
        routine |= signs.routine_at_home(patient)
    routine -= reviewed.keys()
    fresh = []
    for facts in history:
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


def refresh_owner(recording_id: UUID) -> None:
    """Refresh whoever has the recording now: it may have been moved while it was analysed."""
    held = Recording.objects.select_for_update(no_key=True).values_list("patient", flat=True)
    refresh(Patient.objects.select_related("site").get(pk=held.get(pk=recording_id)))


def locked(recording_id: UUID) -> Recording:
    """Return the recording as it now is, and keep it so until the transaction ends."""
    return Recording.objects.select_for_update(no_key=True).get(pk=recording_id)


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
            "is_from_home",
            site=F("patient__site"),
            state=F("job__state"),
            dismissed=F("job__dismissal"),
            shown=F("job__result"),
            verdict=F("job__result__verdict"),
            findings=F("job__result__report__findings"),
            status=F("standing__status"),
        )
    )


def _rank(facts: dict[str, Any], before: Item | None, *, was_signed: bool) -> Item:
    messages = {finding["code"]: finding["message"] for finding in facts["findings"] or ()}
    acute = next((messages[code] for code in ACUTE_FINDINGS if code in messages), "")
    if facts["shown"]:
        reasons = [BY_VERDICT[facts["verdict"]]]
    else:
        reasons = [Urgency.FAILED if facts["state"] == Job.State.FAILED else Urgency.PENDING]
        # Analysing again does not make a finding less urgent until there is a new result.
        if before and before.urgency <= Urgency.ATTENTION:
            reasons.append(Urgency(before.urgency))
            acute = before.acute_finding
    if acute:
        reasons.append(Urgency.ACUTE)
    if was_signed:
        reasons.append(Urgency.CHANGED)
    if facts["status"] in DEPARTURES:
        reasons.append(Urgency.DEPARTS)
    return Item(
        recording_id=facts["pk"],
        urgency=min(reasons),
        acute_finding=acute,
        was_signed=was_signed,
        site_id=facts["site"],
        **{name: facts[name] for name in COPIED},
    )
