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
    """Like `database_sync_to_async`, but without a new connection for each call."""

    def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        try:
            return work(*args, **kwargs)
        except Error:
            # The database may have restarted. The next call connects again.
            connection.close()
            raise

    return sync_to_async(guarded)
