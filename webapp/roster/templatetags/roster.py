from typing import Any

from django import template
from django.db.models import Count

from webapp.accounts.gate import Ability, permitted
from webapp.accounts.models import User
from webapp.roster.models import RefusedRow

register = template.Library()


@register.inclusion_tag("roster/_refused_imports.html")
def refused_imports(user: User) -> dict[str, Any]:
    rows = permitted(RefusedRow, user, Ability.SCREEN).order_by("-imported_at")
    imports = rows.values("import_id", "imported_at", "site__time_zone")
    return {"imports": imports.annotate(rows=Count("pk"))}
