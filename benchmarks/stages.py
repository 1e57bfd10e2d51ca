"""What the pipeline hands to one of its stages, so that a model learns from what it will meet."""

from contextlib import suppress
from typing import Any
from unittest import mock

import analysis


class _ReachedError(Exception):
    pass


def arguments_of(stage: str, recording: analysis.Recording) -> tuple[Any, ...] | None:
    """`stage` is a function's dotted name where it is called. None if it is never reached."""
    with mock.patch(stage, side_effect=_ReachedError) as spy, suppress(_ReachedError):
        analysis.analyze(recording)
    return spy.call_args.args if spy.called else None
