"""The one place that decides what a log may say: where and what kind, and never a value.

A database error quotes its row, a parser quotes its file, and a path may be a one-time link. So
an exception is logged without its text, and another package's message without its arguments.
"""

import linecache
import logging
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from django.core.exceptions import ImproperlyConfigured

WITHHELD = "…"
# Their texts speak of the installation alone.
HARMLESS_ERRORS = (ImportError, ImproperlyConfigured)
# Of the arguments of Celery's report on a task.
HARMLESS_KEYS = ("name", "id", "description")


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        lines = [f"{self.formatTime(record)} {record.levelname} {record.name}: {_message(record)}"]
        if record.exc_info and record.exc_info[1]:
            lines += _trace(record.exc_info[1])
        return "\n".join(lines)


def guard_process() -> None:
    """Send through the log what Python would print by itself. For processes that serve."""

    def report(error: BaseException | None) -> None:
        logging.getLogger(__name__).error("An error was not handled", exc_info=error)

    sys.excepthook = lambda kind, error, frames: report(error)
    sys.unraisablehook = lambda caught: report(caught.exc_value)
    threading.excepthook = lambda caught: report(caught.exc_value)
    warnings.formatwarning = _warning  # type: ignore[assignment]
    # When a log cannot be written, logging would print the message's arguments.
    logging.raiseExceptions = False


def _warning(_text: object, category: type[Warning], file: str, line: int, *_: object) -> str:
    return f"{category.__name__} at {file}:{line}\n"


def _message(record: logging.LogRecord) -> str:
    if request := getattr(record, "request", None):
        match = getattr(request, "resolver_match", None)
        return f"Status {getattr(record, 'status_code', 500)} from {match and match.view_name}"
    template, is_ours = str(record.msg), record.name.partition(".")[0] == "webapp"
    if isinstance(record.args, Mapping):
        arguments: Any = {k: _shown(v, k in HARMLESS_KEYS) for k, v in record.args.items()}
    else:
        arguments = tuple(_shown(each, is_ours) for each in record.args or ())
    # A message with no arguments may have had its values put in already.
    if arguments or _is_literal(template, record.pathname):
        try:
            return (template % arguments if arguments else template).rstrip()
        except (KeyError, TypeError, ValueError):
            pass
    return f"A message from {record.module}, line {record.lineno}"


def _is_literal(text: str, source_path: str) -> bool:
    source = "".join(linecache.getlines(source_path))
    return all(line.strip() in source for line in text.splitlines())


def _shown(value: object, is_trusted: bool) -> object:
    if isinstance(value, BaseException):
        return _kind(value)
    return value if is_trusted or isinstance(value, int) else WITHHELD


def _trace(error: BaseException) -> Iterator[str]:
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__
    for each in reversed(chain):
        yield "Traceback (most recent call last):"
        yield from (frame.rstrip() for frame in traceback.format_tb(each.__traceback__))
        yield _kind(each)


def _kind(error: BaseException) -> str:
    """Name the error, and add those of its details that come from a fixed list."""
    details = (
        isinstance(error, HARMLESS_ERRORS) and str(error),
        isinstance(error, OSError) and isinstance(error.errno, int) and os.strerror(error.errno),
        getattr(error, "sqlite_errorname", None),
        getattr(getattr(error, "diag", None), "constraint_name", None),
    )
    name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    return ": ".join([name, *map(str, filter(None, details))])
