"""Kyiv's clocks went from 03:00 to 04:00 on 30 March 2025, and back on 26 October."""

from datetime import date, datetime, timedelta
from itertools import pairwise

import pytest
from django.urls import reverse

from webapp.people.accounts.models import Role
from webapp.workplace.journal.models import Timetable
from webapp.workplace.journal.shifts import EVER, Calendar


def shift_of(calendar, moment):
    shift = calendar.at(datetime.fromisoformat(moment))
    return f"{shift.name} {shift.date}"


def test_an_instant_belongs_to_the_shift_that_it_precedes_or_lies_in(site):
    expected = {
        "2025-01-10T19:59:59+02:00": "Afternoon 2025-01-10",
        "2025-01-10T20:00:00+02:00": "Night 2025-01-10",
        "2025-01-11T00:00:00+02:00": "Night 2025-01-10",
        "2025-01-11T03:59:59+02:00": "Night 2025-01-10",
        "2025-01-11T04:00:00+02:00": "Morning 2025-01-11",
        "2025-03-30T02:59:59+02:00": "Night 2025-03-29",
        "2025-03-30T04:00:00+03:00": "Morning 2025-03-30",
        "2025-10-26T03:30:00+03:00": "Night 2025-10-25",
        "2025-10-26T03:30:00+02:00": "Night 2025-10-25",
        "2025-10-26T04:00:00+02:00": "Morning 2025-10-26",
    }
    assert {moment: shift_of(Calendar(site), moment) for moment in expected} == expected


@pytest.mark.parametrize(("day", "hours"), [("03-29", 7), ("06-01", 8), ("10-25", 9)])
def test_a_night_is_as_long_as_it_really_was(site, day, hours):
    night = Calendar(site).at(datetime.fromisoformat(f"2025-{day}T21:00Z"))
    assert night.closes - night.opens == timedelta(hours=hours)


def test_a_midnight_shift_is_screened_the_evening_before(site):
    table = Timetable(since=EVER, starts={"First": "00:00", "Second": "12:00"}, lead_minutes=60)
    assert shift_of(Calendar(site, [table]), "2025-12-31T23:10+02:00") == "First 2026-01-01"


def test_starts_in_the_skipped_and_repeated_hour_leave_no_gap(site):
    table = Timetable(since=EVER, starts={"A": "03:30", "B": "04:00", "C": "23:00"}, lead_minutes=0)
    year = Calendar(site, [table]).between(date(2025, 1, 1), date(2025, 12, 31))
    assert len(year) == 3 * 365
    assert all(before.closes == after.opens for before, after in pairwise(year))


def test_new_shifts_leave_the_past_as_it_was(member, site, set_clock):
    set_clock("2025-01-10T10:00+02:00")
    administrator, url = member(site, Role.ADMINISTRATOR), reverse("journal:shifts", args=[site.pk])
    day = {"name0": "Day", "start0": "08:00", "lead_minutes": 30}
    for wrong, cause in (
        ({"name1": "Late"}, "both a name and a start"),
        ({"name1": "Late", "start1": "08:00"}, "share a name or a start"),
        ({"name0": "", "start0": ""}, "at least one shift"),
    ):
        assert cause in administrator.post(url, day | wrong).text
    administrator.post(url, day | {"name3": "Late", "start3": "20:00"})
    calendar = Calendar(site)
    assert shift_of(calendar, "2025-01-09T15:00+02:00") == "Afternoon 2025-01-09"
    assert shift_of(calendar, "2025-01-10T07:30+02:00") == "Day 2025-01-10"
    assert shift_of(calendar, "2025-01-11T07:29+02:00") == "Late 2025-01-10"
