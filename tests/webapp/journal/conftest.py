from datetime import datetime

import pytest
from django.utils import timezone

from webapp.people.accounts.models import Role
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening.models import Entry, Screening


@pytest.fixture
def supervisor(member, site):
    return member(site, Role.SUPERVISOR)


@pytest.fixture
def set_clock(monkeypatch):
    return lambda moment: monkeypatch.setattr(
        timezone, "now", lambda: datetime.fromisoformat(moment)
    )


@pytest.fixture
def hire(add_patient, site):
    def add(name, badge=None, **fields):
        return Employee.objects.create(
            patient=add_patient(name), site=site, badge=badge or name, **fields
        )

    return add


@pytest.fixture
def screened(clinician):
    """Return a function that writes a visit, with its entry unless `decision` is None."""

    def write(employee, moment=None, decision="fit", **fields):
        at = datetime.fromisoformat(moment) if moment else timezone.now()
        site, user = employee.site, clinician.user
        visit = Screening.objects.create(
            employee=employee, site=site, started_at=at, started_by=user
        )
        if decision:
            copies = {"name": str(employee), "badge": employee.badge, "suggestion": "fit"}
            visit.latest = Entry.objects.create(
                screening=visit,
                site=site,
                at=at,
                occurred_at=at,
                decision=decision,
                decided_by=user,
                department=employee.department,
                decider_name=user.full_name,
                **copies | fields,
            )
            visit.save()
        return visit

    return write
