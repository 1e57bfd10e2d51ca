import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from webapp.people.accounts.models import Role
from webapp.workplace.roster.models import Employee


class Import:
    """A screener's way through the upload and its preview. Everyone named is synthetic."""

    def __init__(self, client, content):
        self.client, self.choices = client, {}
        content = content.encode() if isinstance(content, str) else content
        file = SimpleUploadedFile("people", content)
        self.page = client.post("/roster/import/", {"file": file}, follow=True)
        self.url = self.page.request["PATH_INFO"]

    def choose(self, **choices):
        self.choices |= {"basis": self.page.context["reading"].basis, **choices}
        self.page = self.client.post(self.url, self.choices)
        return self

    def confirm(self, **choices):
        fingerprint = self.page.context["plan"].fingerprint
        self.page = self.client.post(self.url, self.choices | choices | {"confirm": fingerprint})
        return self

    @property
    def outcomes(self):
        return [step.outcome for step in self.page.context["plan"].steps]


@pytest.fixture
def screener(member, site):
    return member(site, Role.SCREENER)


@pytest.fixture
def upload(screener):
    return lambda content: Import(screener, content)


@pytest.fixture
def roster():
    def rows(*fields):
        of_patient = ("family_name", "given_name", "birth_date", "sex")
        paths = (f"patient__{name}" if name in of_patient else name for name in fields)
        return list(Employee.objects.order_by("badge").values_list(*paths))

    return rows
