"""Whether the person named in a file can be the chosen patient."""

import re
from datetime import date

from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from analysis.recording import Person
from webapp.people.patients.models import Patient, Sex
from webapp.people.patients.names import fold

# What recorders and anonymisers write in a field that they must fill, folded and without spaces.
_PLACEHOLDER = re.compile(
    r"(anon|anonym(ous|e|i[sz]ed)?|deid(entified)?|redacted|removed|unknown|unk|unnamed|none|null"
    r"|no(name|id)|(first|last|given|family|sur)?name|patient(id)?|test|demo|example|sample)*"
    r"|anon(ym[a-z]*)?\d+|(john|jane)doe|doe(john|jane)|na|nn|x+|0+|9{5,}"
)
# Where a date of birth is required and not known, systems put 1 January 1900 or earlier.
LATEST_PLACEHOLDER_BIRTH = date(1900, 1, 1)
# Only a bound on the pattern's work: nothing this long is a placeholder.
LONGEST_PLACEHOLDER = 32


def number(identifier: str | None) -> str:
    """Reduce a record number to what systems agree on: they pad and punctuate it differently."""
    bare = "".join(_words(identifier or ""))
    return "" if _is_placeholder(bare) else bare.lstrip("0")


def differences(person: Person | None, patient: Patient) -> list[str]:
    """Return the fields that both state, and state differently."""
    if person is None:
        return []
    born = person.birth_date
    stated = {
        "identifier": (number(person.identifier), number(patient.identifier)),
        "birth_date": (
            born if born and born > LATEST_PLACEHOLDER_BIRTH else None,
            patient.birth_date,
        ),
        "sex": tuple(s if s in (Sex.FEMALE, Sex.MALE) else None for s in (person.sex, patient.sex)),
    }
    agrees = {field: ours == theirs for field, (theirs, ours) in stated.items() if theirs and ours}
    fields = [field for field, is_same in agrees.items() if not is_same]
    is_vouched_for = bool(agrees.get("identifier") or agrees.get("birth_date"))
    return fields if _names_agree(person, patient, is_vouched_for) else ["name", *fields]


def describe(fields: list[str]) -> str:
    """Name the fields and never their values, so that the sentence is fit for the audit log."""
    labels = {
        "name": _("name"),
        "identifier": _("record number"),
        "birth_date": _("date of birth"),
        "sex": _("sex"),
    }
    named = get_text_list([labels[field] for field in fields], _("and"))
    return _("The file and the patient’s record differ in %s.") % named if fields else ""


def _names_agree(person: Person, patient: Patient, is_vouched_for: bool) -> bool:
    theirs = _words(f"{person.family_name or ''} {person.given_name or ''}")
    ours = _words(str(patient))
    unnumbered = re.sub(r"\d", "", "".join(theirs))
    if _is_placeholder(unnumbered):
        return True
    # A watch may hold in Latin letters a name that the clinic keeps in another alphabet.
    if unnumbered.isascii() != "".join(ours).isascii() and is_vouched_for:
        return True
    theirs = [word for word in theirs if word != "unknown"]
    # Either may leave out a middle name, or put the given name first.
    fewer, more = sorted((theirs, ours), key=len)
    for word in sorted(fewer, key=len, reverse=True):
        alike = [other for other in more if _same_word(word, other)]
        if not alike:
            return False
        more.remove(max(alike, key=len))
    return True


def _same_word(one: str, other: str) -> bool:
    """Allow an initial, and Mueller for Müller."""
    if min(len(one), len(other)) == 1:
        return one[0] == other[0]
    return len({re.sub(r"(?<=[aou])e(?=.)", "", word) for word in (one, other)}) == 1


def _is_placeholder(bare: str) -> bool:
    return len(bare) <= LONGEST_PLACEHOLDER and bool(_PLACEHOLDER.fullmatch(bare))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))
