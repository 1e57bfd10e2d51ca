"""The personal indicator (Fainzilberg 2018): today against the person's own norm.

Departure: the paper's picture follows β_T alone. Here anything else that is amiss overrules it.
"""

from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone

from webapp.clinical.norms.models import Standing, Status
from webapp.clinical.review import triage
from webapp.ecg.recordings.models import Job, Recording, Verdict
from webapp.home import warning_signs, wording
from webapp.home.wording import State
from webapp.people.patients.models import Patient

# Last night's recording must not advise on this day's activity.
CURRENT_FOR = timedelta(hours=12)
# For this long, recording again does not cancel a warning that no clinician has signed.
WARNING_STANDS_FOR = timedelta(days=7)
# In half-widths of the norm's band from its centre: about 3.5 standard deviations.
MARKED = 1.5
# The gauge's ends, in the same unit. The band is its middle third.
GAUGE_REACH = 3
GAUGED = (wording.USUAL, wording.DIFFERENT, wording.MARKED)
WARNINGS = (wording.GRAVE, wording.FIBRILLATION, wording.NEW, wording.MARKED)


@dataclass(frozen=True)
class Indicator:
    state: State
    # Where the mark stands, from 0 to 100. None hides the gauge.
    position: int | None = None
    # How many more recordings the norm needs.
    needed: int = 0


class Reader:
    """Reads one person's recordings, which should come with their results and standings."""

    def __init__(self, patient: Patient) -> None:
        self._signs = warning_signs.by_recording(patient)
        self._reviewed = triage.reviewed_results(patient)
        self._now = timezone.now()
        recent = patient.recordings.in_force().filter(
            recorded_at__gte=self._now - WARNING_STANDS_FOR
        )
        self._unseen = {
            self.as_recorded(recording)
            for recording in recent.for_lists().select_related("standing")
            if not self._is_signed(recording)
        }

    def indicator(self, recording: Recording | None, *, is_latest: bool) -> Indicator:
        """Return what the person should be told now."""
        if recording is None:
            return Indicator(wording.NOTHING)
        state = self._now_state(recording, is_latest)
        if state in GAUGED:
            share = max(-1, min(1, _offset(recording.standing) / GAUGE_REACH))
            return Indicator(state, position=round(50 + 48 * share))
        if state is wording.LEARNING:
            return Indicator(state, needed=recording.standing.needed)
        return Indicator(state)

    def as_recorded(self, recording: Recording) -> State:
        """Return what the recording showed by itself, whatever its age."""
        found = self._signs.get(recording.pk)
        if found is None or recording.result is None:
            has_failed = recording.job is None or recording.job.state == Job.State.FAILED
            return wording.FAILED if has_failed else wording.WAITING
        if found.is_urgent:
            return wording.GRAVE
        if recording.result.verdict == Verdict.UNREADABLE:
            return wording.UNREADABLE
        if found.has_fibrillation:
            return wording.FIBRILLATION
        if found.needs_attention:
            return wording.UNSURE if found.is_unsure else wording.NEW
        if found.is_barred_from_norm:
            return wording.NOTED if found.has_new_finding else wording.OTHER_RHYTHM
        standing = getattr(recording, "standing", None)
        state = _against_norm(standing) if standing else wording.NOT_COMPARED
        # A new borderline finding is no cause for alarm, but neither is it usual.
        return wording.NOTED if found.has_new_finding and state is wording.USUAL else state

    def _now_state(self, recording: Recording, is_latest: bool) -> State:
        state = self.as_recorded(recording)
        is_current = is_latest and abs(self._now - recording.recorded_at) <= CURRENT_FOR
        if not is_current and state is not wording.WAITING:
            is_unseen = state in WARNINGS and not self._is_signed(recording)
            if is_unseen and state is wording.GRAVE and state in self._unseen:
                return state
            state = wording.OLD_UNSEEN if is_unseen else wording.OLD
        if state is not wording.GRAVE and wording.GRAVE in self._unseen:
            return wording.EARLIER_GRAVE
        if state.tone not in ("urgent", "attention") and self._unseen.intersection(WARNINGS):
            return state if state is wording.WAITING else wording.EARLIER
        return state

    def _is_signed(self, recording: Recording) -> bool:
        return bool(recording.result and recording.result.pk == self._reviewed.get(recording.pk))


def _against_norm(standing: Standing) -> State:
    if standing.status == Status.LEARNING:
        return wording.LEARNING
    distance = abs(_offset(standing))
    if standing.status in (Status.ABOVE, Status.BELOW):
        return wording.MARKED if distance >= MARKED else wording.DIFFERENT
    if standing.status == Status.DRIFTING:
        return wording.DRIFTING
    # The norm forgives a noisy recording for lying outside its band. That is no reassurance.
    return wording.USUAL if round(distance, 6) <= 1 else wording.NOT_COMPARED


def _offset(standing: Standing) -> float:
    """Return the change in half-widths of the band."""
    assert standing.change is not None
    assert standing.high is not None
    assert standing.centre is not None
    return standing.change / (standing.high - standing.centre)
