import hashlib
import math
import secrets
from base64 import b32encode
from enum import StrEnum

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_otp.oath import TOTP
from django_otp.plugins.otp_totp.models import TOTPDevice

from webapp.people.accounts import auditing
from webapp.people.accounts.models import RecoveryCode, SignIn, User
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.audit.models import Action

RECOVERY_CODES = 10
# 120 bits cannot be guessed or searched for, so they need no throttle, salt or stretching.
RECOVERY_BYTES = 15
RECOVERY_LENGTH = 24
# The base-32 alphabet has no 0, 1 or 8, so those can only be misread letters.
MISREADINGS = str.maketrans("018", "OIB")


class Shown(StrEnum):
    CODE = "password and code"
    RECOVERY_CODE = "password and recovery code"


def draft(user: User, key: str | None = None) -> TOTPDevice:
    """Return a device that is not saved, with a new key unless one is given."""
    return TOTPDevice(user=user, name="Authenticator app", **({"key": key} if key else {}))


def confirm(device: TOTPDevice, typed: str) -> None:
    """Check that the app has the draft's key. The device's own check would save it."""
    totp = TOTP(device.bin_key, device.step, device.t0, device.digits)
    code = _plain(typed)
    if not (code.isdecimal() and totp.verify(int(code), device.tolerance)):
        raise ValidationError(_("The code is wrong. Check that the phone’s clock is right."))
    device.last_t = totp.t()


@transaction.atomic
def turn_on(device: TOTPDevice, here: SignIn | None) -> list[str] | None:
    """Return new recovery codes. Only someone who is signed in can replace a factor."""
    user = User.objects.select_for_update().get(pk=device.user_id)
    earlier = TOTPDevice.objects.filter(user=user)
    if here is None and earlier.exists():
        return None
    earlier.delete()
    device.save()
    _end_sign_ins(user, here)
    auditing.record(user, Action.SET_UP_FACTOR, user)
    return _new_recovery_codes(user)


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    auditing.record(user, Action.RENEWED_RECOVERY_CODES, user)
    return _new_recovery_codes(user)


@transaction.atomic
def remove(actor: User, user: User, action: Action, here: SignIn | None = None) -> None:
    """Take the factor away, if there is one, and end every sign-in but `here`."""
    removed, _kinds = TOTPDevice.objects.filter(user=user).delete()
    if removed:
        user.recovery_codes.all().delete()
        _end_sign_ins(user, here)
        auditing.record(actor, action, user)


def verify(user: User, typed: str) -> Shown:
    """Use up a code of either kind. Call it outside a transaction: a miss must stay counted."""
    code = _plain(typed)
    if len(code) == RECOVERY_LENGTH:
        if user.recovery_codes.filter(sha256=_digest(code)).delete()[0]:
            return Shown.RECOVERY_CODE
    elif _use_app_code(user, code):
        return Shown.CODE
    auditing.record_attempt(user, Action.GAVE_WRONG_CODE)
    raise ValidationError(_("The code is wrong, or was used already. Wait for the next one."))


def in_groups(secret: bytes, separator: str) -> str:
    text = b32encode(secret).decode()
    return separator.join(text[start : start + 4] for start in range(0, len(text), 4))


@transaction.atomic
def _use_app_code(user: User, code: str) -> bool:
    # Locked, or two requests at once could both use one code, or share one turn to guess.
    if (device := TOTPDevice.objects.select_for_update().filter(user=user).first()) is None:
        return False
    is_allowed, refusal = device.verify_is_allowed()
    if not is_allowed:
        wait_s = max(1, math.ceil((refusal["locked_until"] - timezone.now()).total_seconds()))
        message = ngettext(
            "After a wrong code there is a pause. Try again in %d second.",
            "After a wrong code there is a pause. Try again in %d seconds.",
            wait_s,
        )
        raise ValidationError(message % wait_s)
    return bool(device.verify_token(code))


def _new_recovery_codes(user: User) -> list[str]:
    codes = [in_groups(secrets.token_bytes(RECOVERY_BYTES), "-") for _n in range(RECOVERY_CODES)]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(
        RecoveryCode(user=user, sha256=_digest(_plain(code))) for code in codes
    )
    return codes


def _end_sign_ins(user: User, here: SignIn | None) -> None:
    if here:
        sign_ins.end_others(here)
    else:
        sign_ins.end(user)


def _plain(typed: str) -> str:
    return "".join(filter(str.isalnum, typed.upper()))


def _digest(code: str) -> str:
    return hashlib.sha256(code.translate(MISREADINGS).encode()).hexdigest()
