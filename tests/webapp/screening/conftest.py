import pytest

from webapp.people.accounts.models import Role
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import services


@pytest.fixture
def screener(member, site):
    return member(site, Role.SCREENER)


@pytest.fixture
def employee(patient, site):
    return Employee.objects.create(patient=patient, site=site, badge="007")


@pytest.fixture
def visit(screener, employee, analysed, ecg_file):
    """Return a function that gives a new waiting visit, with an ECG of this model if any."""

    def make(**model):
        screening = employee.screenings.create(site=employee.site, started_by=screener.user)
        if model:
            services.attach(screening, analysed(ecg_file(**model)))
        return screening

    return make


@pytest.fixture
def submit(screener):
    """Return a function that opens the visit's page, and posts its form."""

    def post(screening, **fields):
        seen = screener.get(screening.get_absolute_url()).context["visit"].fingerprint
        return screener.post(screening.get_absolute_url(), {"seen": seen} | fields, follow=True)

    return post
