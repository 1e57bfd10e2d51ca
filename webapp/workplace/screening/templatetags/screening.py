from datetime import timedelta
from typing import Any

from django import template
from django.db.models import Q
from django.utils import timezone

from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.screening import referrals
from webapp.workplace.screening.models import DECISION_TONES, Decision, Entry, Kind, Screening
from webapp.workplace.screening.referrals import Referral
from webapp.workplace.screening.suggestion import held_because

register = template.Library()

# Long enough to span a shift and its handover.
RECENT = timedelta(hours=14)
MOST_DECIDED = 6


@register.filter
def tone(decision: str) -> str:
    return DECISION_TONES[decision]


register.filter(held_because)


@register.inclusion_tag("screening/_queue.html")
def station_queue(user: User) -> dict[str, Any]:
    visits = permitted(Screening, user, Ability.SCREEN).select_related(
        "employee__patient", "site", "latest"
    )
    since = timezone.now() - RECENT
    outcomes = permitted(Entry, user, Ability.SCREEN).filter(kind=Kind.OUTCOME, at__gte=since)
    answered = Q(pk__in=outcomes.values("screening"))
    waiting_for_clinician = referrals.open_among(permitted(Entry, user, Ability.SCREEN))
    referred = visits.filter(pk__in=[each.first.screening_id for each in waiting_for_clinician])
    settled = visits.exclude(employee__in=referred.values("employee"))
    decided = settled.filter(
        ~answered, started_at__gte=since, latest__decision__in=(Decision.FIT, Decision.REPEAT)
    )
    groups = {
        "waiting": visits.filter(started_at__gte=since, latest=None),
        "referred": referred,
        "answered": settled.filter(answered).order_by("-latest__at"),
        "decided": decided[:MOST_DECIDED],
    }
    for site_id in {visit.site_id for group in groups.values() for visit in group}:
        log.record_viewing(user, Action.SEARCHED_STATION, site_id)
    return groups


@register.simple_tag
def open_referrals(user: User) -> list[Referral]:
    """Return the urgent first, then the oldest. No filter hides them: someone is waiting."""
    found = referrals.open_among(permitted(Entry, user, Ability.SEE_CLINICAL))
    for site_id in {referral.first.site_id for referral in found}:
        log.record_viewing(user, Action.LISTED_WORKLIST, site_id)
    return referrals.urgent_first(found)
