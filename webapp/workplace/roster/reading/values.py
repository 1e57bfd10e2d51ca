"""The cells other than dates: badges, names, sex and schedules."""

import re
import unicodedata
from functools import lru_cache

from django.db.models import TextChoices
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from webapp.people.patients.models import Sex
from webapp.people.patients.names import fold
from webapp.workplace.roster.models import MAX_EVERY_DAYS
from webapp.workplace.roster.reading.headings import plain, vocabulary

_NOTHING = re.compile(r"[-–—?.]*|n/a|#n/a|#н/д|null|nan|none|н/д", re.IGNORECASE)
# #REF!, #DIV/0! and #NAME?, in any language.
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]")
_FULL_WIDTH = re.compile("[\uff01-\uff5e]+")
_SEXES = {
    Sex.MALE: vocabulary(
        """m, male, man, м, муж, мужской, мужчина, ч, чол, чоловік, чоловіча, männlich, h, homme,
        masculin, masculino, hombre, maschio, mężczyzna, muž, erkek"""
    ),
    Sex.FEMALE: vocabulary(
        """f, female, woman, w, ж, жен, женский, женщина, жін, жінка, жіноча, weiblich, femme,
        féminin, femenino, feminino, mujer, femmina, k, kobieta, ž, žena, v, vrouw, kadın"""
    ),
    Sex.OTHER: vocabulary("x, d, other, divers, інша, autre, otro"),
}
_EACH_SHIFT = re.compile(r"shift|змін|смен|реис|schicht|poste|turno|zmian|smen|dienst|vardiya")
_DAYS = re.compile(
    r"(?:\D*\s)?(\d{1,4})(?:[.,]0+)? ?(?:(?:d|days?|д|дн\w*|день|доб\w|діб|сут\w*|tage?n?|j|jours?"
    r"|dias?|giorni|dni|dn[uy]|dagen|gun)\.?)?"
)
_PERIODS = {
    1: vocabulary("daily, every day, щодня, щоденно, ежедневно, täglich, quotidien, codziennie"),
    7: vocabulary("weekly, every week, щотижня, еженедельно, wöchentlich, hebdomadaire, semanal"),
    30: vocabulary("monthly, every month, щомісяця, ежемесячно, monatlich, mensuel, mensual"),
}
_PARTICLES = vocabulary("van, von, der, den, de, del, della, di, da, dos, du, la, le, ter, al, el")


class NameOrder(TextChoices):
    FAMILY_FIRST = "family", _("Family name first")
    GIVEN_FIRST = "given", _("Given name first")


class RowError(ValueError):
    """One row is refused; the message says why."""


def is_nothing(text: str) -> bool:
    # Nan and None are also people's names.
    return bool(_NOTHING.fullmatch(text)) and not (text.isalpha() and text.istitle())


def refuse_spreadsheet_error(text: str) -> None:
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise RowError(gettext("“%s” is a spreadsheet’s error. Mend that cell’s formula.") % text)


def badge(text: str) -> str:
    # An East Asian keyboard types wide digits, and a scanner never does.
    text = _FULL_WIDTH.sub(lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    if re.fullmatch(r"\d[.,]\d+E\+\d+", text, re.IGNORECASE):
        raise RowError(gettext("A spreadsheet has rounded this badge. Format its column as text."))
    return re.sub(r"^(\d+)[.,]00?$", r"\1", text)


def split_name(text: str, order: NameOrder) -> tuple[str, str]:
    """Return the family name and the given names."""
    if "," in text:
        family, given = text.split(",", 1)
        return family.strip(), given.strip()
    words = text.split()
    if order == NameOrder.FAMILY_FIRST:
        end = (
            next((at for at, word in enumerate(words) if word.casefold() not in _PARTICLES), 0) + 1
        )
        return " ".join(words[:end]), " ".join(words[end:])
    start = len(words) - 1
    while start > 1 and words[start - 1].casefold() in _PARTICLES:
        start -= 1
    return " ".join(words[start:]), " ".join(words[:start])


@lru_cache
def sex(text: str) -> str:
    word = plain(text)
    for each, words in _SEXES.items():
        if word in words:
            return each.value
    raise RowError(gettext("The sex “%s” is not understood. Write M or F.") % text)


@lru_cache
def every_days(text: str) -> int | None:
    folded, word = fold(text.replace(",", ".")), plain(text)
    if _EACH_SHIFT.search(folded) and not re.search(r"\d", folded):
        return None
    for days, words in _PERIODS.items():
        if word in words:
            return days
    found = None if text.startswith("-") else _DAYS.fullmatch(folded)
    if found and 1 <= int(found[1]) <= MAX_EVERY_DAYS:
        return int(found[1])
    message = gettext("The schedule “%(text)s” is not “every shift” or 1 to %(most)d days.")
    raise RowError(message % {"text": text, "most": MAX_EVERY_DAYS})
