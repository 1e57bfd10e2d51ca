from typing import Any

from django import template
from django.db.models import Count

from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import User
from webapp.workplace.roster.models import RefusedRow

register = template.Library()


@register.inclusion_tag("roster/_refused_imports.html")
def refused_imports(user: User) -> dict[str, Any]:
    rows = permitted(RefusedRow, user, Ability.SCREEN).order_by("-imported_at")
    imports = rows.values("import_id", "imported_at", "site__time_zone")
    return {"imports": imports.annotate(rows=Count("pk"))}
