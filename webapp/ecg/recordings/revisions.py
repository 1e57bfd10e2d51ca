"""Mending a recording's details, and withdrawing it. Its files, results and reports all stay."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import analysis
from webapp.core.errors import RefusedError, StaleError
from webapp.ecg.recordings import changes, corrections, originals, services
from webapp.ecg.recordings.models import Recording, Revision, TimeSource
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action

# With another of these the file reads differently.
OF_READING = frozenset(("given_rate_hz", "given_unit"))
# The condition too, since some findings hold at rest only.
OF_ANALYSIS = OF_READING | {"condition"}
ACTIONS = {
    Revision.Kind.EDIT: Action.CHANGED_RECORDING,
    Revision.Kind.WITHDRAWAL: Action.WITHDREW_RECORDING,
    Revision.Kind.REINSTATEMENT: Action.REINSTATED_RECORDING,
}


@transaction.atomic
def edit(
    actor: User,
    seen: Recording,
    details: Mapping[str, Any],
    contents: analysis.Recording | None,
    reason: str,
) -> None:
    """Save the details that differ, by their fields' names.

    With a new rate or unit, `contents` is the file as it then reads. The caller reads it, so that
    no lock is held meanwhile.
    """
    recording = changes.locked(seen.pk)
    if _state(recording) != _state(seen):
        raise StaleError(_("The recording changed just now. Check it, then save again."))
    if recording.withdrawn_at:
        raise RefusedError(_("The recording is withdrawn. Undo that before you change it."))
    edited = {name: [getattr(recording, name), value] for name, value in details.items()}
    fields = dict(details)
    if "recorded_at" in details:
        fields["time_source"] = TimeSource.TYPED
    if contents:
        fields |= originals.signal_fields(contents)
    Recording.objects.filter(pk=recording.pk).update(**fields)
    recording.refresh_from_db()
    if contents:
        changes.samples_replaced.send(Recording, recording=recording)
    _add_to_history(actor, recording, Revision.Kind.EDIT, reason, edited)
    if OF_ANALYSIS & details.keys():
        services.start_job(recording, corrections.automatic_job(recording).lead)
    else:
        changes.announce(recording.patient)


@transaction.atomic
def withdraw(actor: User, recording: Recording, reason: str) -> bool:
    """Return False if it was withdrawn already; the first reason then stands."""
    in_force = Recording.objects.in_force().filter(pk=recording.pk)
    if not in_force.update(withdrawn_at=timezone.now()):
        return False
    _add_to_history(actor, changes.locked(recording.pk), Revision.Kind.WITHDRAWAL, reason, {})
    changes.announce_for(recording.pk)
    return True


@transaction.atomic
def reinstate(actor: User, recording: Recording, withdrawal_id: str) -> None:
    """Undo the withdrawal that the user saw. A second click finds nothing to undo."""
    recording = changes.locked(recording.pk)
    if (withdrawal := recording.withdrawal) is None:
        return
    if withdrawal_id != str(withdrawal.pk):
        raise StaleError(_("It was withdrawn anew after you opened the page. Read why first."))
    recording.withdrawn_at = None
    recording.save(update_fields=["withdrawn_at"])
    _add_to_history(actor, recording, Revision.Kind.REINSTATEMENT, "", {})
    changes.announce(recording.patient)


def _state(recording: Recording) -> tuple[object, ...]:
    names = (*sorted(OF_ANALYSIS), "indication", "medication")
    details = (getattr(recording, name) for name in names)
    return recording.patient_id, recording.samples_sha256, recording.recorded_at, *details


def _add_to_history(
    actor: User, recording: Recording, kind: Revision.Kind, reason: str, edited: dict[str, Any]
) -> None:
    recording.revisions.create(kind=kind, changes=edited, reason=reason, author=actor)
    subject = recording.patient.site_id, recording.patient_id, recording.pk
    log.record(actor, ACTIONS[kind], *subject, ", ".join(edited))
