from uuid import UUID

from webapp.exchange.api.v1.schemas.base import Output


class Problem(Output):
    field: str
    message: str


class Error(Output):
    """The body of every response whose status is 400 or more."""

    code: str
    """What went wrong, for a program. Each operation lists its codes; more may be added."""
    message: str
    """The same for a person. It may name a patient, and its wording may change."""
    problems: tuple[Problem, ...] = ()
    """The fields to change or add."""
    choices: tuple[str, ...] = ()
    """The answers that would do, if the error asks for a unit, a column or a lead."""
    existing_ids: tuple[UUID, ...] = ()
    """The patients or the recording that this one seems to repeat."""
