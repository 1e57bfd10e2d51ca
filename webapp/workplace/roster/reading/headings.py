"""What personnel departments call their columns."""

import re
from collections.abc import Sequence

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from webapp.people.patients.names import fold


class Column(TextChoices):
    BADGE = "badge", _("Badge")
    FULL_NAME = "full_name", _("Full name")
    FAMILY_NAME = "family_name", _("Family name")
    GIVEN_NAME = "given_name", _("Given name")
    MIDDLE_NAME = "middle_name", _("Middle name or patronymic")
    BIRTH_DATE = "birth_date", _("Date of birth")
    SEX = "sex", _("Sex")
    DEPARTMENT = "department", _("Department")
    JOB = "job", _("Job")
    SCHEDULE = "every_days", _("Schedule")


def plain(text: str) -> str:
    """Reduce a heading or a keyword to its letters and digits."""
    return re.sub(r"[\W_]+", "", fold(text.replace("№", "").replace("º", "")))


def vocabulary(words: str) -> frozenset[str]:
    return frozenset(map(plain, words.split(",")))


# These spell out the order: family name, given name, patronymic.
FAMILY_FIRST = vocabulary(
    """ПІБ, ПІП, ФИО, прізвище ім'я по батькові, прізвище та ім'я, фамилия имя отчество,
    фамилия и имя, nazwisko i imię, příjmení a jméno, nom et prénom, cognome e nome"""
)
# Beside a family name these mean the given name, beside a given name the family name.
_ANY_NAME = vocabulary("name, nom, nombre, nome, naam, ім'я, имя, jméno")
_HEADINGS = {
    Column.BADGE: vocabulary(
        """badge, badge number, badge no, badge id, employee number, employee no, employee id,
        emp no, emp id, staff number, staff no, staff id, personnel number, personnel no,
        payroll number, payroll no, card number, card no, табельний номер, табельний, таб номер,
        таб, таб N, табельный номер, табельный, табель, бейдж, перепустка, пропуск, номер пропуска,
        Personalnummer, Personalnr, Pers Nr, Ausweis, Ausweisnummer, matricule, matricola,
        matrícula, número de empleado, legajo, numer ewidencyjny, nr ewidencyjny, identyfikator,
        osobní číslo, personeelsnummer, sicil no"""
    ),
    Column.FULL_NAME: FAMILY_FIRST
    | _ANY_NAME
    | vocabulary(
        """full name, employee, employee name, працівник, співробітник, сотрудник, работник,
        Mitarbeiter, nom complet, nombre completo, nome completo, nominativo, imię i nazwisko,
        pracownik, ad soyad, adı soyadı"""
    ),
    Column.FAMILY_NAME: vocabulary(
        """family name, last name, surname, прізвище, фамилия, Nachname, Familienname,
        nom de famille, apellido, apellidos, cognome, sobrenome, nazwisko, příjmení, achternaam,
        soyad, soyadı"""
    ),
    Column.GIVEN_NAME: vocabulary(
        """given name, given names, first name, forename, forenames, Vorname, prénom, imię,
        imiona, voornaam, ad, adı"""
    ),
    Column.MIDDLE_NAME: vocabulary("middle name, patronymic, по батькові, отчество, drugie imię"),
    Column.BIRTH_DATE: vocabulary(
        """date of birth, birth date, birthday, born, DOB, дата народження, дата рождения,
        дата рожд, д н, д р, Geburtsdatum, Geb Datum, geboren, date de naissance,
        fecha de nacimiento, data di nascita, data de nascimento, data urodzenia, datum narození,
        geboortedatum, doğum tarihi"""
    ),
    Column.SEX: vocabulary(
        """sex, gender, стать, пол, Geschlecht, sexe, sexo, sesso, płeć, pohlaví, geslacht,
        cinsiyet"""
    ),
    Column.DEPARTMENT: vocabulary(
        """department, dept, division, unit, team, підрозділ, структурний підрозділ, відділ, цех,
        дільниця, подразделение, структурное подразделение, отдел, участок, Abteilung, service,
        département, departamento, reparto, dział, oddělení, afdeling, bölüm, departman"""
    ),
    Column.JOB: vocabulary(
        """job, job title, position, occupation, role, посада, професія, должность, профессия,
        Beruf, Tätigkeit, Funktion, Stelle, poste, fonction, puesto, cargo, mansione, stanowisko,
        pozice, functie, görev"""
    ),
    Column.SCHEDULE: vocabulary(
        """schedule, screening, screening schedule, frequency, interval, every, every N days,
        days between screenings, періодичність, періодичність огляду, графік огляду,
        периодичность, периодичность осмотра, график осмотра, Intervall, Turnus, fréquence,
        périodicité, frecuencia, frequenza, frequência, częstotliwość, četnost, frequentie,
        sıklık"""
    ),
}
_MEANINGS = {word: column for column, words in _HEADINGS.items() for word in words}


def meaning(heading: str) -> Column | None:
    """A remark in brackets is passed over, and of "Посада / Job" either half will do."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", "", heading[:100])
    known = (_MEANINGS.get(plain(part)) for part in (bare, *bare.split("/")))
    return next(filter(None, known), None)


def known_in(row: Sequence[str]) -> int:
    return len(set(map(meaning, row)) - {None})


def mapping_of(header: Sequence[str]) -> dict[Column, int]:
    """Return each known column's place. A row number looks like a badge, so "No" is not one."""
    found: dict[Column, int] = {}
    for place, heading in enumerate(header):
        if column := meaning(heading):
            found.setdefault(column, place)
    names = {Column.FAMILY_NAME, Column.GIVEN_NAME}
    if Column.FULL_NAME in found and len(missing := names - set(found)) < len(names):
        place = found.pop(Column.FULL_NAME)
        if missing and plain(header[place]) in _ANY_NAME:
            found[missing.pop()] = place
        elif missing:
            found = {key: found[key] for key in found.keys() - names} | {Column.FULL_NAME: place}
    return found
