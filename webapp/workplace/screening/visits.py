"""Reading a visit: how far it has come, and what is suggested."""

from dataclasses import asdict, dataclass
from datetime import timedelta
from itertools import takewhile
from uuid import UUID

from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from webapp.acquisition.live.models import LiveSession
from webapp.clinical.norms.acceptance import accepted_findings
from webapp.clinical.norms.models import Acceptance
from webapp.ecg.recordings.models import Recording
from webapp.workplace.screening import fitness_records
from webapp.workplace.screening.models import (
    AT_STATION,
    CHECKS,
    WHILE_HELD,
    Checks,
    Decision,
    Entry,
    Screening,
    Take,
)
from webapp.workplace.screening.suggestion import Ecg, Suggestion, Vitals, suggest

# Within this time a person who comes again is still here for the same shift.
SAME_OCCASION = timedelta(hours=2)
# More visits than anyone makes between two decisions of "fit".
VISITS_BACK = 20


@dataclass(frozen=True)
class Visit:
    suggestion: Suggestion
    # The latest that the visit has.
    recording: Recording | None
    open_session: LiveSession | None
    is_analysing: bool
    hold: Decision | None

    @property
    def choices(self) -> tuple[Decision, ...]:
        return WHILE_HELD if self.hold else AT_STATION

    @property
    def label(self) -> str:
        return str(Decision(self.suggestion.decision).label)

    @property
    def ready_decision(self) -> str | None:
        """What one key may confirm: nothing while a result or a retake is due."""
        is_due = self.open_session or self.is_analysing or self.suggestion.needs_retake
        return None if is_due else self.suggestion.decision

    @property
    def fingerprint(self) -> str:
        """Name what the screener sees, so that nobody decides on reasons they were not shown."""
        return salted_hmac("screening", repr(self.suggestion), algorithm="sha256").hexdigest()


def read(screening: Screening, corrected: Vitals | None = None) -> Visit:
    """`corrected` judges a decided visit again, with these checks in place of its own."""
    patient_id = screening.employee.patient_id
    acceptances = list(Acceptance.objects.in_force().filter(patient=patient_id))
    takes = list(screening.takes.select_related("session__recording", "recording"))
    own = [_recording(take, patient_id) for take in takes]
    ecgs = [_ecg(take, each, acceptances) for take, each in zip(takes, own, strict=True)]
    record = fitness_records.of_person(screening.employee_id)
    first = screening.entries.first() if screening.latest_id else None
    hold = (record.before(first.at) if first else record.now).hold
    vitals = corrected or vitals_of(screening)
    suggestion = suggest(ecgs, vitals, before_rest=_before_rest(screening), hold=hold)
    kept = [recording for recording in own if recording]
    return Visit(
        suggestion,
        kept[-1] if kept else None,
        next((take.session for take in takes if take.session and take.session.is_open), None),
        any(recording.job and recording.job.is_pending for recording in kept),
        hold,
    )


def recordings(screening: Screening) -> list[Recording]:
    found = (_recording(take, screening.employee.patient_id) for take in screening.takes.all())
    return [each for each in found if each]


def vitals_of(checks: Checks) -> Vitals:
    return Vitals(**{name: getattr(checks, name) for name in CHECKS})


def _before_rest(screening: Screening) -> Vitals | None:
    """Return each check as last measured, if the person was sent to rest and has come back."""
    earlier = screening.employee.screenings.filter(started_at__lt=screening.started_at)
    entries = Entry.objects.filter(in_force_for__in=earlier).reverse()
    # Back to their last "fit": a visit that skips a check must not wipe out its earlier value.
    unsettled = list(takewhile(lambda entry: entry.decision != Decision.FIT, entries[:VISITS_BACK]))
    if not unsettled or unsettled[0].decision != Decision.REPEAT:
        return None
    if screening.started_at - unsettled[0].at >= SAME_OCCASION:
        return None
    measured = (asdict(vitals_of(entry)).items() for entry in reversed(unsettled))
    return Vitals(**{name: value for checks in measured for name, value in checks if value})


def _recording(take: Take, patient_id: UUID) -> Recording | None:
    """One that was withdrawn, or moved to another person, says nothing about this one."""
    made = take.session.recording if take.session else take.recording
    return made if made and made.patient_id == patient_id and not made.withdrawn_at else None


def _ecg(take: Take, recording: Recording | None, acceptances: list[Acceptance]) -> Ecg:
    if recording is None:
        return Ecg(is_readable=False, trouble=take.session.cut_short if take.session else "")
    if (result := recording.result) is None:
        is_pending = recording.job and recording.job.is_pending
        trouble = _("Its analysis has not ended.") if is_pending else _("Its analysis failed.")
        return Ecg(is_readable=False, trouble=trouble)
    standing = getattr(recording, "standing", None)
    accepted = accepted_findings(acceptances, result.lead, recording.device)
    return Ecg.of(
        result.report, standing and standing.status, accepted, standing and standing.drift
    )
