"""What a patient may see. The gate's grant covers a whole site, so it is narrowed here."""

from django.db.models import QuerySet

from webapp.accounts.gate import Ability, permitted
from webapp.accounts.models import User
from webapp.live.models import LiveSession
from webapp.patients.models import Patient
from webapp.recordings.models import Recording


def person(user: User) -> QuerySet[Patient]:
    """Return one row, or none once the person is archived."""
    at_site = permitted(Patient, user, Ability.SELF_MONITOR)
    return at_site.filter(home_access__user=user, is_archived=False)


def recordings(user: User) -> QuerySet[Recording]:
    return Recording.objects.in_force().filter(patient__in=person(user))


def sessions(user: User) -> QuerySet[LiveSession]:
    return LiveSession.objects.filter(patient__in=person(user), started_by=user)
