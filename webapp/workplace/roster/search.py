"""Finding a person on the roster."""

from django.db.models import Q, QuerySet

from webapp.people.patients.names import fold
from webapp.workplace.roster.models import Employee


def find(employees: QuerySet[Employee], text: str) -> QuerySet[Employee]:
    """Return the holder of this badge, or else those whose name holds every word of the text.

    Scanners and spreadsheets add or drop leading zeros, so "42" finds the badge "0042", unless
    someone holds "42" itself.
    """
    text = text.replace("\0", "").strip()
    if not (words := fold(text).split()):
        return employees.none()
    badges = [Q(badge=text), Q(badge__iexact=text) | Q(badge=text.upper())]
    if text.isascii() and text.isdigit():
        badges.append(Q(badge__regex=f"^0*{text.lstrip('0')}$"))
    for badge in badges:
        if (holders := employees.filter(badge)).exists():
            return holders
    return employees.filter(*(Q(patient__folded_name__contains=word) for word in words))
