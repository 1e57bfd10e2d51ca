"""Telling a signal that does not allow a study from a fault, which trying again may mend."""

from collections.abc import Iterator
from contextlib import contextmanager

from analysis import InputError
from webapp.core.errors import RefusedError


@contextmanager
def of_the_signal() -> Iterator[None]:
    """Put it round the method alone: a stored file that is damaged raises InputError too."""
    try:
        yield
    except InputError as error:
        raise RefusedError(str(error)) from error
