from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from webapp.clinical.review.models import Report
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Job, Result


def graded(name):
    """A code needs attention, unless a severity stands before it."""
    severity, code = f"attention {name}".split()[-2:]
    return {"code": code, "message": f"Secret {code}", "severity": severity, "leads": ["I"]}


@pytest.fixture
def at_home(invited, patient):
    return invited(patient)


@pytest.fixture
def send(at_home, patient):
    """Return a function that files a home result with these values and findings, and no signal."""

    def add(beta_t, *codes, hours_ago=0, state="done", condition="rest", error=0.02, **columns):
        recording = patient.recordings.create(
            recorded_at=timezone.now() - timedelta(hours=hours_ago),
            condition=condition,
            uploaded_by=at_home.user,
            is_from_home=True,
            duration_s=30,
        )
        recording.job = Job.objects.create(recording=recording, state=state)
        recording.save()
        if state == "done":
            findings = [graded(code) for code in codes]
            grades = {finding["severity"] for finding in findings}
            verdict = (
                "attention" if grades - {"borderline"} else "borderline" if codes else "normal"
            )
            Result.objects.create(
                job=recording.job,
                lead="I",
                beta_t=beta_t,
                beta_t_low=beta_t and beta_t - error,
                beta_t_high=beta_t and beta_t + error,
                options={"thresholds": {"beta_t": 0.72}},
                report={"findings": findings},
                is_urgent="urgent" in grades,
                cycle_count=30,
                atypical_count=0,
                **{"verdict": verdict} | columns,
            )
        changes.announce(patient)
        return recording

    return add


@pytest.fixture
def norm(send):
    """Five days at 0.50, which give a band of about 0.40 to 0.60."""
    return [send(0.5, hours_ago=24 * days) for days in range(14, 9, -1)]


@pytest.fixture
def sign(clinician):
    def as_reviewed(recording):
        Report.objects.create(
            recording=recording, result=recording.result, signed_by=clinician.user
        )
        changes.announce(recording.patient)

    return as_reviewed


@pytest.fixture
def told(at_home):
    """Return a function that gives the indicator's state, having checked what holds in all."""

    def read(url=None):
        page = at_home.get(url or reverse("home:today"))
        assert "seek urgent care now" in page.text
        assert "Nobody watches your recordings in real time" in page.text
        assert "Secret" not in page.text
        key = page.context["indicator"].state.key
        assert ("indicator normal" in page.text) == (key == "usual")
        assert ('class="gauge"' in page.text) == (key in ("usual", "different", "marked"))
        return key

    return read
