import pytest
from django.urls import reverse

from webapp.people.patients.models import Patient


@pytest.fixture
def export(clinician):
    def get(subject, name, **more):
        view = "exports:patient" if isinstance(subject, Patient) else "exports:recording"
        return clinician.get(reverse(view, args=[subject.pk, name]), **more)

    return get
