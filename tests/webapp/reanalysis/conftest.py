import pytest
from django.urls import reverse

from webapp.ecg.recordings.models import Result
from webapp.operations.reanalysis import tasks
from webapp.operations.reanalysis.models import Step
from webapp.people.accounts.models import Role


@pytest.fixture
def old(analysed, ecg_file):
    """Return a function that gives a recording whose result passes for the earlier algorithm's."""

    def make(fields=None, **model):
        recording = analysed(ecg_file(duration_s=12, **model), **fields or {})
        Result.objects.filter(job=recording.job).update(algorithm_version="1.0")
        return recording

    return make


@pytest.fixture
def press(member, site):
    client = member(site, Role.ADMINISTRATOR)

    def press(name):
        send = client.get if name == "page" else client.post
        return send(reverse(f"reanalysis:{name}", args=[site.pk]), follow=True)

    return press


@pytest.fixture
def finish():
    """Return a function that does a worker's part, with every message delivered twice."""

    def run():
        while step := Step.objects.filter(state=Step.State.QUEUED).first():
            tasks.renew(str(step.pk))
            tasks.renew(str(step.pk))

    return run


@pytest.fixture
def again(press, finish):
    def run():
        press("start")
        finish()
        return press("page")

    return run
