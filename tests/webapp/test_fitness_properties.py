"""Random orders of visits, overrides, corrections and answers, against a ledger of our own."""

import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from webapp.core.errors import RefusedError
from webapp.people.accounts.models import Role
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import entries, referrals, services
from webapp.workplace.screening.models import Entry
from webapp.workplace.screening.suggestion import Vitals

DECISIONS = ("fit", "fit", "repeat", "refer", "not_fit")
ANSWERS = ("fit", "repeat", "refer", "not_fit", "not_fit")
CHECKS = (Vitals(), Vitals(120, 80), Vitals(200, 120), Vitals(alcohol="positive"))
PEOPLE, STEPS = 4, 35


class Story:
    """One person. Every step may be refused; the ledger follows those that were written."""

    def __init__(self, chance, employee, screener, clinician):
        self.chance, self.employee = chance, employee
        self.screener, self.clinician = screener, clinician
        self.is_referred = False
        # The clinician's answers as they now read, by visit, the latest last.
        self.answers = {}

    @property
    def is_held(self):
        return self.is_referred or list(self.answers.values())[-1:] == ["not_fit"]

    def step(self):
        steps = (self.visit, self.visit, self.decide, self.correct, self.answer, self.cancel)
        with suppress(RefusedError):
            self.chance.choice(steps)()

    def visit(self):
        # Some visits are opened at another station, and decided out of turn.
        began = timezone.now() - timedelta(seconds=self.chance.choice((0, 0, 30)))
        screening = self.employee.screenings.create(
            site=self.employee.site, started_by=self.screener, started_at=began
        )
        services.keep_checks(self.screener, screening, self.chance.choice(CHECKS))
        if self.chance.random() < 0.8:
            self.decide(screening)

    def decide(self, screening=None):
        if screening := screening or self._any(self.employee.screenings.all()):
            actor = self.chance.choice((self.screener, self.clinician))
            entry = entries.decide(actor, screening, self.chance.choice(DECISIONS), "x")
            assert entry.decision != "not_fit"
            self.is_referred |= entry.decision == "refer"

    def correct(self):
        if not (entry := self._any(self._entries().exclude(in_force_for=None))):
            return
        actor = self.chance.choice((self.screener, self.clinician))
        wanted = (actor, entry, self.chance.choice(DECISIONS), "x", self.chance.choice(CHECKS))
        try:
            entry = entries.correct(*wanted)
        except entries.GraverSuggestionError as warning:
            entry = entries.correct(*wanted, seen=warning.visit.fingerprint)
        if entry.screening_id in self.answers:
            assert actor == self.clinician
            self.answers[entry.screening_id] = entry.decision
        self.is_referred |= entry.decision == "refer"

    def answer(self):
        referral = referrals.of_person(self.employee.pk)
        is_fresh = referral and self.chance.random() < 0.8
        if seen := referral.last if is_fresh else self._any(self._entries()):
            entry = entries.answer(self.clinician, seen, self.chance.choice(ANSWERS), "x")
            self.is_referred = False
            self.answers.pop(entry.screening_id, None)
            self.answers[entry.screening_id] = entry.decision

    def cancel(self):
        if screening := self._any(self.employee.screenings.all()):
            services.cancel(self.screener, screening)

    def _entries(self):
        return Entry.objects.filter(screening__employee=self.employee).order_by("at")

    def _any(self, rows):
        return self.chance.choice(list(rows) or [None])


@pytest.mark.parametrize("seed", range(3))
def test_nobody_is_cleared_against_a_referral_or_a_clinicians_word(
    seed, site, member, clinician, add_patient
):
    chance, screener = random.Random(seed), member(site, Role.SCREENER)
    stories = {}
    for badge in map(str, range(PEOPLE)):
        employee = Employee.objects.create(
            patient=add_patient(badge), site=site, badge=badge, every_days=7
        )
        stories[badge] = Story(chance, employee, screener.user, clinician.user)
    met = Counter()
    for _ in range(STEPS):
        for story in stories.values():
            story.step()
        waiting = Counter(each.first.badge for each in referrals.open_among(Entry.objects.all()))
        for person in screener.get(reverse("journal:board")).context["people"]:
            story = stories[person.badge]
            assert not (story.is_held and person.state == "cleared")
            assert (person.state == "referred") == story.is_referred
            assert waiting[person.badge] == story.is_referred
            assert person.state in ("referred", "not_fit") or not story.is_held
            met[person.state] += 1
    assert {"cleared", "referred", "not_fit"} <= met.keys()
