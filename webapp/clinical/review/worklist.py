"""Reading the worklist: its filters, its counts and what comes next."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import Count, Q, QuerySet
from django.http import QueryDict
from django.utils import timezone

from webapp.clinical.review.forms import FilterForm
from webapp.clinical.review.models import Item, Urgency
from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import Site, User

# The tone of each urgency, by its name in the style sheet.
TONES = {
    Urgency.URGENT: "urgent",
    Urgency.ATTENTION: "attention",
    Urgency.FAILED: "failed",
    Urgency.CHANGED: "borderline",
    Urgency.DEPARTS: "borderline",
    Urgency.UNREADABLE: "unreadable",
    Urgency.BORDERLINE: "borderline",
    Urgency.NORMAL: "normal",
    Urgency.PENDING: "queued",
}


@dataclass(frozen=True)
class Tally:
    # Each urgency that occurs or is asked for, its count under the other filters, and its tone.
    groups: list[tuple[Urgency, int, str]]
    total: int
    shown: int
    hidden: int


class Worklist:
    def __init__(self, user: User, query: QueryDict) -> None:
        self.sites = permitted(Site, user, Ability.SEE_CLINICAL)
        self.form = FilterForm(query, sites=self.sites)
        # A filter that makes no sense is left out, so a bad address hides nothing.
        self.form.is_valid()
        self.filters = {name: value for name, value in self.form.cleaned_data.items() if value}
        self.everything = permitted(Item, user, Ability.SEE_CLINICAL)

    @property
    def items(self) -> QuerySet[Item]:
        items = self.everything.filter(self._other_filters())
        return items.filter(urgency=self.filters["urgency"]) if "urgency" in self.filters else items

    def tally(self) -> Tally:
        """Count everything in one pass over the index: the page asks every few seconds."""
        rows = self.everything.values_list("urgency").order_by()
        counted = rows.annotate(all=Count("*"), kept=Count("urgency", filter=self._other_filters()))
        kept = {urgency: count for urgency, _, count in counted if count}
        chosen = self.filters.get("urgency")
        shown = kept.get(chosen, 0) if chosen else sum(kept.values())
        return Tally(
            groups=[(u, kept.get(u, 0), TONES[u]) for u in Urgency if u in kept or u == chosen],
            total=sum(kept.values()),
            shown=shown,
            hidden=sum(count for _, count, _ in counted) - shown,
        )

    def after(self, done: Item | None, opened_at: datetime | None) -> Item | None:
        """Return what follows `done`, or anything more urgent that came while it was open.

        What the clinician has passed over comes round again only at the end.
        """
        ready = self.items.exclude(urgency=Urgency.PENDING)
        if done is None:
            return ready.first()
        ahead = Q(urgency__gt=done.urgency) | Q(
            urgency=done.urgency, recorded_at__gte=done.recorded_at
        )
        if opened_at:
            ahead |= Q(ranked_at__gt=opened_at)
        return ready.filter(ahead).first() or ready.first()

    def _other_filters(self) -> Q:
        kept = Q(
            **{name: self.filters[name] for name in ("site", "condition") if name in self.filters}
        )
        if days := self.filters.get("days"):
            kept &= Q(recorded_at__gte=timezone.now() - timedelta(days=days))
        return kept


def with_details(ids: list[UUID]) -> QuerySet[Item]:
    """Join only the rows of one page, however far down the list it is."""
    related = ("site", "recording__patient", "recording__job__result", "recording__standing")
    return (
        Item.objects.filter(pk__in=ids)
        .select_related(*related)
        .prefetch_related("recording__originals")
        .defer("recording__job__corrections", "recording__job__result__report")
    )
