"""Trading a short one-time code for a token."""

import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from webapp.acquisition.recorders import tokens
from webapp.acquisition.recorders.models import Recorder, WrongCode
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action

# Not an import path: what was signed with it must stay valid.
SALT = "webapp.recorders.pairing"

# Nothing that is easily misread: no 0, 1, I, L, O or U. Eight of these are 39 bits.
ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
LIFETIME = timedelta(minutes=15)
# For one address within a code's lifetime.
MAX_WRONG_CODES = 10


class TooManyAttemptsError(Exception):
    """This address must wait, even with the right code."""


@transaction.atomic
def issue_code(actor: User, recorder: Recorder) -> str:
    """Return a code that replaces any earlier one. A paired agent works on until it is used."""
    code = "-".join("".join(secrets.choice(ALPHABET) for _ in range(4)) for _ in range(2))
    recorder.code_hash = _digest(code)
    recorder.code_expires_at = timezone.now() + LIFETIME
    recorder.code_issued_by = actor
    recorder.save(update_fields=("code_hash", "code_expires_at", "code_issued_by"))
    log.record(actor, Action.ISSUED_CODE, recorder.site_id, detail=recorder.name)
    return code


@transaction.atomic
def redeem(code: str, address: str) -> tuple[Recorder, str] | None:
    """Return the recorder and its new token, or None for a wrong, used or expired code."""
    now = timezone.now()
    WrongCode.objects.filter(at__lt=now - LIFETIME).delete()
    if WrongCode.objects.filter(address=address).count() >= MAX_WRONG_CODES:
        raise TooManyAttemptsError
    waiting = Recorder.objects.select_for_update().filter(retired_at=None, code_expires_at__gt=now)
    recorder = waiting.filter(code_hash=_digest(code)).first()
    if recorder is None:
        WrongCode.objects.create(address=address)
        return None
    assert recorder.code_issued_by
    log.record(
        recorder.code_issued_by, Action.PAIRED_RECORDER, recorder.site_id, detail=recorder.name
    )
    return recorder, tokens.issue(recorder)


def _digest(code: str) -> str:
    # Keyed, because a plain hash of so short a code could be searched through.
    typed = "".join(filter(str.isalnum, code.upper()))
    return salted_hmac(SALT, typed, algorithm="sha256").hexdigest()
