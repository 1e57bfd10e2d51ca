"""The sockets' way to the database: one thread, and one connection that stays open."""

from collections.abc import Callable, Coroutine
from typing import Any, ParamSpec, TypeVar

from asgiref.sync import sync_to_async
from django.db import Error, connection

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")


def in_database(
    work: Callable[Arguments, Outcome],
) -> Callable[Arguments, Coroutine[Any, Any, Outcome]]:
    """Channels' own connects anew for each call, which costs more than most of the calls."""

    def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        try:
            return work(*args, **kwargs)
        except Error:
            # The database may have restarted. The next call connects again.
            connection.close()
            raise

    return sync_to_async(guarded)
