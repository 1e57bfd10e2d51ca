"""The board's columns. The server draws them, so that a board on a wall needs no chart library."""

from itertools import accumulate
from typing import Any

from webapp.workplace.journal.board import Day
from webapp.workplace.screening.models import Decision


def stacked(days: list[Day]) -> dict[str, Any]:
    """Return rectangles in units of one day across and one visit up, from the top left."""
    most = max(day.total for day in days)
    columns = [
        (
            day,
            [
                (decision, count, most - top)
                for decision, count, top in zip(
                    Decision, day.counts, accumulate(day.counts), strict=True
                )
                if count
            ],
        )
        for day in days
    ]
    totals = [(decision, sum(day.counts[n] for day in days)) for n, decision in enumerate(Decision)]
    return {"days": days, "columns": columns, "most": most, "totals": totals}
