"""How well each recorder has served lately. Totals only: nothing here is about a person."""

from datetime import timedelta

from django.db.models import Count, FilteredRelation, FloatField, Q, QuerySet, Sum
from django.db.models.functions import Cast, NullIf
from django.utils import timezone

from webapp.acquisition.recorders.models import Recorder
from webapp.ecg.recordings.models import Verdict

# Short enough that years of good service do not hide a cable that broke last week.
PERIOD = timedelta(days=30)


def with_performance(recorders: QuerySet[Recorder]) -> QuerySet[Recorder]:
    """Add `loss_percent`, and how many recordings were `analysed` and found `unreadable`."""
    recent = Q(sessions__started_at__gte=timezone.now() - PERIOD)
    verdict = "recent__recording__job__result__verdict"
    lost = Cast(Sum("recent__lost_samples"), FloatField())
    return recorders.alias(recent=FilteredRelation("sessions", condition=recent)).annotate(
        loss_percent=100 * lost / NullIf(lost + Sum("recent__received_samples"), 0.0),
        analysed=Count(verdict),
        unreadable=Count("recent", filter=Q((verdict, Verdict.UNREADABLE))),
    )
