"""Reading the variables that choose the database, the broker and the place of the files.

No message quotes a value, because an address may hold a password.
"""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured


def read_database_url() -> str:
    return _read_url("DATABASE_URL", ("postgresql", "postgres"), "psycopg", extra="postgresql")


def read_redis_url() -> str:
    return _read_url("REDIS_URL", ("redis", "rediss"), "channels_redis", extra="redis")


def read_storage() -> dict[str, Any]:
    """Return the default entry of STORAGES."""
    place = os.environ.get("PHASECARDIO_FILES", "")
    if "://" in place:
        url = urlsplit(_read_url("PHASECARDIO_FILES", ("s3",), "storages", "boto3", extra="s3"))
        if url.netloc != url.hostname or url.query:
            raise ImproperlyConfigured(
                "PHASECARDIO_FILES must look like s3://bucket/prefix. Keys belong in "
                "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and a server in AWS_ENDPOINT_URL."
            )
        options = {"bucket_name": url.netloc, "location": url.path.strip("/")}
        return {"BACKEND": "webapp.core.s3.PrivateS3Storage", "OPTIONS": options}
    if not place:
        return {"BACKEND": "webapp.core.storage.DurableStorage"}
    # Not created here: it may be a share that is not mounted, and files would go astray.
    if not (os.path.isabs(place) and os.path.isdir(place)):  # noqa: PTH112, PTH117
        raise ImproperlyConfigured(
            "PHASECARDIO_FILES must be the full path of a folder that exists, or "
            "s3://bucket/prefix. If it is a shared folder, check that it is mounted."
        )
    return {"BACKEND": "webapp.core.storage.DurableStorage", "OPTIONS": {"location": Path(place)}}


def _read_url(variable: str, schemes: tuple[str, ...], *modules: str, extra: str) -> str:
    if not (url := os.environ.get(variable, "")):
        return ""
    if url.partition("://")[0] not in schemes:
        raise ImproperlyConfigured(f"{variable} must start with {schemes[0]}://.")
    try:
        _ = urlsplit(url).port
    except ValueError:
        raise ImproperlyConfigured(
            f"{variable} is not a valid address. In a password, write / as %2F and # as %23."
        ) from None
    if not all(map(find_spec, modules)):
        raise ImproperlyConfigured(
            f'{variable} needs the extra "{extra}": pip install ".[{extra}]" in the checkout.'
        )
    return url
