"""Who is due, and where everyone else stands in the shift that is under way."""

from datetime import datetime, timedelta
from functools import cache

from django.db.models import Case, OuterRef, Subquery, TextChoices, When
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.models import Site
from webapp.workplace.journal.shifts import Calendar, Shift
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import fitness_records
from webapp.workplace.screening.models import Decision, Entry, Screening


class State(TextChoices):
    DUE = "due", _("Due")
    WAITING = "waiting", _("Waiting")
    CLEARED = "cleared", _("Cleared")
    REFERRED = "referred", _("Referred")
    NOT_FIT = "not_fit", _("Not fit")


HELD = {Decision.REFER: State.REFERRED, Decision.NOT_FIT: State.NOT_FIT}


def states(site: Site, calendar: Calendar, shift: Shift, department: str = "") -> dict[str, State]:
    """Return the state of everyone on the roster, by badge.

    A referral and "not fit" hold until a clinician lifts them. Otherwise the newest visit tells:
    a clearance lapses, and so does a visit that was left undecided or at "repeat".
    """
    roster = Employee.objects.filter(site=site, is_active=True, patient__is_archived=False)
    if department:
        roster = roster.filter(department=department)
    newest = Screening.objects.filter(employee=OuterRef("pk")).order_by("-started_at")
    fit = Case(When(latest__decision=Decision.FIT, then="latest__at"))
    rows = roster.values_list(
        "pk",
        "badge",
        "every_days",
        Subquery(newest.values("started_at")[:1]),
        Subquery(newest.annotate(fit_at=fit).values("fit_at")[:1]),
    )
    records = fitness_records.of_people(Entry.objects.filter(site=site))

    @cache
    def clearance_since(every_days: int | None) -> datetime:
        if every_days is None:
            return shift.opens
        first_day = shift.date - timedelta(days=every_days - 1)
        return min(shift.opens, calendar.between(first_day, first_day + timedelta(days=1))[0].opens)

    found = {}
    for pk, badge, every_days, visited_at, fit_at in rows:
        now = records[pk].now
        if now.hold:
            found[badge] = HELD[now.hold]
        elif fit_at and now.honours(fit_at):
            found[badge] = State.CLEARED if visited_at >= clearance_since(every_days) else State.DUE
        else:
            found[badge] = State.WAITING if visited_at and visited_at >= shift.opens else State.DUE
    return found
