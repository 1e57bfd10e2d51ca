"""Settings that start without complaint, and then go wrong with a second process or machine."""

import os
from collections.abc import Iterator
from typing import Any

from django.core import checks


def check_sharing(**_: Any) -> list[checks.CheckMessage]:
    return list(_doubts({name for name, value in os.environ.items() if value}))


def _doubts(given: set[str]) -> Iterator[checks.CheckMessage]:
    # Machines that share the data folder share its secret too, and need no PHASECARDIO_FILES.
    if {"REDIS_URL", "PHASECARDIO_FILES"} <= given and "PHASECARDIO_SECRET_KEY" not in given:
        yield checks.Warning(
            "Each machine makes a secret key of its own, so a sign-in holds on one only.",
            hint="Give every process the same PHASECARDIO_SECRET_KEY.",
            id="status.W001",
        )
    if "DATABASE_URL" in given and "REDIS_URL" not in given:
        yield checks.Warning(
            "Without Redis, only one web process can relay live recordings.",
            hint="Set REDIS_URL before you start a second one, or a worker on another machine.",
            id="status.W002",
        )
