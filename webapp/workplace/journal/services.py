from django.db import transaction
from django.utils import timezone

from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.journal.models import Timetable
from webapp.workplace.journal.shifts import EVER, Calendar


@transaction.atomic
def set_shifts(actor: User, site: Site, starts: dict[str, str], lead_minutes: int) -> None:
    """Apply the timetable from its shift that is under way, so that no shift is cut in two."""
    Site.objects.select_for_update(no_key=True).get(pk=site.pk)
    table = Timetable(site=site, since=EVER, starts=starts, lead_minutes=lead_minutes)
    table.since = Calendar(site, [table]).at(timezone.now()).opens
    site.timetables.filter(since__gte=table.since).delete()
    table.save()
    log.record(actor, Action.SET_SHIFTS, site.pk, detail=", ".join(sorted(starts.values())))
