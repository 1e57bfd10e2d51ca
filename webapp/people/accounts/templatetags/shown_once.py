from uuid import uuid4

from django import template

from webapp.people.accounts.shown_once import FIELD

register = template.Library()


@register.inclusion_tag("accounts/_form_number.html")
def shown_once() -> dict[str, object]:
    return {"name": FIELD, "number": uuid4()}
