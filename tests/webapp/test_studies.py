from datetime import timedelta
from importlib import import_module

import numpy as np
import pytest
from django.apps import apps
from django.urls import reverse
from django.utils import timezone

from analysis import InputError
from webapp.ecg.studies import services, tasks
from webapp.ecg.studies.kinds import KINDS, Kind
from webapp.ecg.studies.models import Study


@pytest.fixture
def trial(monkeypatch):
    """Register a kind that is due for every recording. It returns or raises `trial.outcome`."""

    def compute(study, progress):
        if isinstance(compute.outcome, Exception):
            raise compute.outcome
        return compute.outcome

    compute.outcome = {"answer": 42}, {"squares": np.arange(3) ** 2}
    monkeypatch.setattr(tasks, "trial", compute, raising=False)
    monkeypatch.setitem(KINDS, "trial", Kind("webapp.ecg.studies.tasks.trial", "builtins.bool"))
    return compute


def test_a_study_follows_the_result_once_and_goes_with_its_file(
    trial, queued, work, site, settings, django_capture_on_commit_callbacks
):
    work()
    study = services.request("trial", site, {}, queued)
    tasks.compute(str(study.pk))
    assert (Study.objects.get().attempts, study.summary) == (1, {"answer": 42})
    assert study.read_arrays()["squares"].tolist() == [0, 1, 4]
    with django_capture_on_commit_callbacks(execute=True):
        services.discard(queued.studies.all())
    assert not list(settings.MEDIA_ROOT.glob("studies/*"))


def test_a_failure_spares_the_result_and_can_be_tried_again(trial, queued, work, clinician):
    good, trial.outcome = trial.outcome, InputError("Too flat.")
    work()
    study = Study.objects.get()
    assert (study.state, study.error) == ("failed", "Too flat.")
    assert study.recording.job.is_done

    trial.outcome = good
    url = reverse("studies:retry", args=[study.pk])
    assert clinician.post(url, {"next": "/patients/"}).url == "/patients/"
    assert clinician.post(url, {"next": "//example.org/"}).url == reverse("accounts:home")
    work()
    assert Study.objects.get().is_done


def test_an_array_that_needs_a_pickle_is_never_stored(trial, site, work):
    trial.outcome = {}, {"objects": np.array([{}])}
    services.request("trial", site, {})
    work()
    assert Study.objects.get().state == "failed"


def test_the_sweep_sends_a_lost_study_again(trial, site, monkeypatch):
    study = services.request("trial", site, {"a": 1, "b": 2})
    assert services.request("trial", site, {"b": 2, "a": 1}) == study
    Study.objects.update(state="running", touched_at=timezone.now() - timedelta(minutes=5))
    monkeypatch.setattr(tasks.compute, "delay", tasks.compute)
    tasks.sweep()
    assert Study.objects.get().is_done


def test_of_the_failures_stored_earlier_only_refusals_become_answers(site):
    expected = {
        "The pulse wave does not follow the heartbeats: it is flat but for noise.": "refused",
        "Fewer than two leads can be used here. Left out: II (flat).": "refused",
        "A recording has changed since training began. Train anew.": "refused",
        "The stored file is damaged. Restore it from a backup, or upload it again.": "failed",
        "The analysis met a fault in the program (KeyError).": "failed",
    }
    for error in expected:
        site.studies.create(kind="two_signals", state="failed", error=error)
    import_module("webapp.ecg.studies.migrations.0002_refused").mark_refusals(apps, None)
    assert dict(Study.objects.values_list("error", "state")) == expected
