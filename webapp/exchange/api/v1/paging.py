"""Every list comes a page at a time."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from pydantic import Field

from webapp.exchange.api.v1.schemas.base import Output, Parameters

Row = TypeVar("Row", bound=Model)


class Paging(Parameters):
    limit: int = Field(50, ge=1, le=200)
    """The most items to return."""
    offset: int = Field(0, ge=0, le=1_000_000_000)
    """How many items to skip."""


class Page(Output):
    count: int
    """The items on all pages together."""
    next_offset: int | None
    """The `offset` of the next page; null on the last."""


def page_of(
    rows: QuerySet[Row], paging: Paging, present: Callable[[Row], object] = lambda row: row
) -> dict[str, Any]:
    count, end = rows.count(), paging.offset + paging.limit
    return {
        "count": count,
        "next_offset": end if end < count else None,
        "items": [present(row) for row in rows[paging.offset : end]],
    }
