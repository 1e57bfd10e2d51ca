"""The secret key, which sign-ins, links and codes depend on, and so must outlive a restore."""

from django.conf import settings
from django.utils.crypto import salted_hmac

from webapp.core import data_folder
from webapp.core.errors import RefusedError
from webapp.operations.backup.archive import Archive


def fingerprint() -> str:
    return salted_hmac("phasecardio backup", "secret key", algorithm="sha256").hexdigest()


def to_archive() -> str | None:
    """A key from the environment is kept apart from the data on purpose, and stays so."""
    return None if data_folder.given_secret() else settings.SECRET_KEY


def require_fitting(archive: Archive) -> None:
    if _is_in_use(archive) or _can_adopt(archive):
        return
    remedy = (
        "Unset PHASECARDIO_SECRET_KEY, or set it to the file `secret` in the archive"
        if archive.secret
        else "Set PHASECARDIO_SECRET_KEY as it was then"
    )
    raise RefusedError(
        f"The archive was made with another secret key. {remedy}; or pass --new-secret-key."
    )


def adopt(archive: Archive) -> None:
    if archive.secret and _can_adopt(archive) and not _is_in_use(archive):
        data_folder.replace_secret(archive.secret)
        # For the migrations that follow.
        settings.SECRET_KEY = archive.secret


def _is_in_use(archive: Archive) -> bool:
    return archive.manifest.secret_fingerprint == fingerprint()


def _can_adopt(archive: Archive) -> bool:
    return bool(archive.secret) and not data_folder.given_secret()
