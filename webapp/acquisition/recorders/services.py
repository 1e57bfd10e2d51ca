"""What an administrator does to a recorder."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from webapp.acquisition.recorders import tokens
from webapp.acquisition.recorders.models import Recorder
from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action


@transaction.atomic
def add(actor: User, recorder: Recorder) -> None:
    recorder.save()
    log.record(actor, Action.ADDED_RECORDER, recorder.site_id, detail=recorder.name)


@transaction.atomic
def change(actor: User, recorder: Recorder, changed: Sequence[str]) -> None:
    # Only these fields: the socket writes the others meanwhile.
    recorder.save(update_fields=changed)
    if changed:
        detail = f"{recorder.name}: {', '.join(changed)}"
        log.record(actor, Action.CHANGED_RECORDER, recorder.site_id, detail=detail)


@transaction.atomic
def revoke(actor: User, recorder: Recorder) -> None:
    tokens.withdraw(recorder)
    recorder.revoked_at = timezone.now()
    recorder.save(update_fields=("revoked_at",))
    log.record(actor, Action.REVOKED_RECORDER, recorder.site_id, detail=recorder.name)


@transaction.atomic
def retire(actor: User, recorder: Recorder) -> None:
    tokens.withdraw(recorder)
    recorder.retired_at = timezone.now()
    recorder.save(update_fields=("retired_at",))
    log.record(actor, Action.RETIRED_RECORDER, recorder.site_id, detail=recorder.name)


@transaction.atomic
def move(actor: User, recorder: Recorder, site: Site) -> Recorder:
    """Retire it here and add it there, so that one site's sessions never open to another."""
    retire(actor, recorder)
    moved = Recorder(
        site=site,
        name=recorder.name,
        next_service_on=recorder.next_service_on,
        high_pass_hz=recorder.high_pass_hz,
    )
    add(actor, moved)
    return moved
