import io

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis import Corrections
from analysis.simulator.model import Model, simulate
from analysis.two_signals.synthetic import with_pulse
from webapp.ecg.recordings import corrections
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.services import start_job
from webapp.ecg.studies.models import Study


def table(ceiling=np.inf, leads=("I",)):
    ecg, pulse = with_pulse(simulate(Model(duration_s=15))).channels
    rows = np.column_stack([np.minimum(pulse.samples, ceiling), *[ecg.samples] * len(leads)])
    text = io.BytesIO()
    np.savetxt(text, rows, "%.4f", ",", header=",".join(["PPG", *leads]), comments="")
    return SimpleUploadedFile("both.csv", text.getvalue())


@pytest.fixture
def page(clinician):
    return lambda recording: clinician.get(reverse("pulse:page", args=[recording.pk]))


def test_an_upload_with_a_pulse_wave_gets_its_portrait_unasked(analysed, clinician, page):
    recording = analysed(table())
    assert Study.objects.get(kind="two_signals").state == "done"
    assert "ECG and pulse" in clinician.get(recording.get_absolute_url()).text
    charts = page(recording).context["charts"]
    assert (charts["lead"], charts["pulse_name"]) == ("I", "PPG")
    assert charts["kept"] >= 14
    assert len(charts["rebuilt"]) == len(charts["errors"]) == 40


def test_the_page_waits_and_then_gives_the_reason_for_a_refusal(post_upload, work, page):
    post_upload(table(ceiling=0.6))
    assert "Waiting for its turn" in page(Recording.objects.get()).text
    work()
    recording = Recording.objects.get()
    assert "The pulse wave is clipped" in page(recording).text
    assert "Try again" not in page(recording).text
    assert Study.objects.get(kind="two_signals").state == "refused"
    assert recording.result.verdict == "normal"
    assert Study.objects.filter(kind="two_signals").count() == 1


def test_an_ecg_alone_has_no_link_and_no_study(analysed, ecg_file, clinician, page):
    recording = analysed(ecg_file())
    assert "ECG and pulse" not in clinician.get(recording.get_absolute_url()).text
    assert "has no pulse wave" in page(recording).text
    assert not Study.objects.exists()


def test_the_portrait_follows_a_corrected_lead_and_its_undoing(
    analysed, clinician, work, page, django_capture_on_commit_callbacks
):
    recording = analysed(table(leads=("I", "II")))

    def correct(lead, **changes):
        seen = corrections.version(recording)
        corrections.correct(clinician.user, recording, seen, lead, Corrections(**changes))
        work()
        recording.refresh_from_db()
        return Study.objects.get(kind="two_signals")

    second = correct("II")
    assert second.summary["lead"] == page(recording).context["charts"]["lead"] == "II"
    assert correct("II", t_bounds_s=(0.15, 0.36)) == second

    with django_capture_on_commit_callbacks(execute=True):
        corrections.restore(clinician.user, recording, corrections.version(recording))
    work()
    assert Study.objects.get(kind="two_signals").summary["lead"] == "I"

    recording.refresh_from_db()
    flipped = correct("I", flip=True, left_out_s=((2, 4),))
    ecg = flipped.read_arrays("ecg")["ecg"]
    assert -np.nanmin(ecg) > 2 * np.nanmax(ecg)
    assert np.isnan(ecg[round(3 * flipped.summary["rate_hz"])])


def test_a_portrait_that_was_left_on_the_old_lead_is_drawn_again(analysed, clinician, work, page):
    """As release 0.1.0 stored it."""
    recording = analysed(table(leads=("I", "II")))
    old = Study.objects.values().get(kind="two_signals")
    seen = corrections.version(recording)
    corrections.correct(clinician.user, recording, seen, "II", Corrections())
    work()
    Study.objects.all().delete()
    Study.objects.create(**old)
    assert "charts" not in page(recording).context
    work()
    assert page(recording).context["charts"]["lead"] == "II"


def test_the_portrait_follows_a_changed_rate(analysed, work, page):
    recording = analysed(table())
    assert page(recording).context["charts"]["end_s"] == pytest.approx(15, abs=0.1)
    Recording.objects.update(given_rate_hz=400)
    start_job(recording, "")
    assert "charts" not in page(recording).context
    work()
    assert page(recording).context["charts"]["end_s"] == pytest.approx(15 * 500 / 400, abs=0.1)


def test_a_damaged_original_is_a_failure_and_no_refusal(analysed, work, page):
    recording = analysed(table())
    recording.originals.update(sha256="0" * 64)
    Study.objects.update(state="queued")
    work()
    assert Study.objects.get().state == "failed"
    assert "Try again" in page(recording).text
