"""Telling a signal that does not allow a study from a fault, which trying again may mend."""

from collections.abc import Iterator
from contextlib import contextmanager

from analysis import InputError
from webapp.core.errors import RefusedError


@contextmanager
def as_refusal() -> Iterator[None]:
    """Turn InputError into RefusedError. Wrap only the method: a damaged file raises it too."""
    try:
        yield
    except InputError as error:
        raise RefusedError(str(error)) from error
