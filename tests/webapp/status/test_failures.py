import pytest

from webapp.ecg.recordings import tasks
from webapp.ecg.recordings.models import Job
from webapp.people.accounts.models import Role


@pytest.fixture
def status(member, site):
    return lambda *roles, site=site: member(site, Role.ADMINISTRATOR, *roles).get("/status/")


@pytest.fixture
def failed(queued, work):
    queued.originals.update(sha256="0" * 64)
    work()
    return queued


def test_an_administrator_finds_the_job_and_its_cause_but_no_patient(failed, status):
    page, address = status().text, failed.get_absolute_url()
    for shown in (str(failed.job_id), address, "Test clinic", "A stored file is missing or"):
        assert shown in page
    assert f'href="{address}"' not in page
    assert "Testpatient" not in page
    assert f'href="{address}"' in status(Role.CLINICIAN).text


def test_another_sites_administrator_gets_only_the_job(failed, status, other_site):
    page = status(site=other_site).text
    assert str(failed.job_id) in page
    assert (str(failed.pk) in page, "Test clinic" in page) == (False, False)


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), "short of memory"),
        (PermissionError(13, "Permission denied"), "could not be read or written"),
        (KeyError("Testpatient"), "A fault in the program"),
        (tasks.analysis.InputError("Testpatient.edf is no ECG"), "Its page says why"),
    ],
)
def test_the_cause_never_quotes_the_error(queued, work, status, monkeypatch, error, cause):
    def analyze(*_, **__):
        raise error

    monkeypatch.setattr(tasks.analysis, "analyze", analyze)
    work()
    page = status().text
    assert (cause in page, "Testpatient" in page) == (True, False)


def test_a_refusal_and_a_job_that_was_done_again_are_not_listed(failed, status, site):
    site.studies.create(kind="two_signals", recording=failed, state="refused")
    site.studies.create(kind="classifier", state="failed")
    site.batches.create(state="failed", uploaded_by=failed.uploaded_by)
    assert len(status().context["failures"]) == 3
    failed.jobs.create(state=Job.State.DONE)
    page = status()
    assert [str(each.kind) for each in page.context["failures"]] == ["Batch", "Training"]
    assert sum(queue.failed for queue in page.context["report"].queues) == 2
