"""A patient's own record. The gate's grant covers a whole site, so it is narrowed here."""

from django.db.models import QuerySet

from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import User
from webapp.people.patients.models import Patient


def person(user: User) -> QuerySet[Patient]:
    """Return one row, or none once the person is archived."""
    at_site = permitted(Patient, user, Ability.SELF_MONITOR)
    return at_site.filter(home_access__user=user, is_archived=False)
