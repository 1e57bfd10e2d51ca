from django import template

from webapp.ecg.recordings.templatetags.clinical import number

register = template.Library()


@register.filter
def signed(change: float | None, decimals: int) -> str:
    return ("+" if change and change > 0 else "") + number(change, decimals)
