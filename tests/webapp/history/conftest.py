from datetime import UTC, datetime, timedelta

import pytest

from webapp.clinical.norms import services
from webapp.ecg.recordings.models import Job, Recording, Result

START = datetime(2020, 1, 1, 8, tzinfo=UTC)


@pytest.fixture
def record(clinician, patient):
    """Return a function that files results with these values of β_T, one a day, with no signal."""

    def add(*values, day=0, person=patient, condition="rest", device="", **columns):
        recordings = []
        for number, beta_t in enumerate(values):
            recording = person.recordings.create(
                recorded_at=START + timedelta(day + number),
                condition=condition,
                device=device,
                uploaded_by=clinician.user,
                duration_s=30,
            )
            recording.job = Job.objects.create(recording=recording, state="done")
            recording.save()
            usual = {"lead": "I", "verdict": "normal", "cycle_count": 30, "atypical_count": 0}
            Result.objects.create(
                job=recording.job,
                beta_t=beta_t,
                beta_t_low=beta_t and beta_t - 0.02,
                beta_t_high=beta_t and beta_t + 0.02,
                options={"thresholds": {"beta_t": 0.72}},
                **usual | {"report": {"findings": [], "notes": []}} | columns,
            )
            recordings.append(recording)
        services.refresh(person)
        return recordings

    return add


@pytest.fixture
def standings(patient):
    """Return a function that gives a field of each standing, oldest first."""

    def read(field="status", person=patient):
        rows = Recording.objects.filter(patient=person).reverse()
        return list(rows.values_list(f"standing__{field}", flat=True))

    return read
