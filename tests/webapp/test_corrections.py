import io
import json

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.simulator.model import Model, Shape, simulate
from webapp.clinical.history import trend
from webapp.clinical.review import services as review
from webapp.clinical.review.models import Item, Report
from webapp.ecg.recordings import services
from webapp.ecg.recordings.models import Job, Result
from webapp.people.accounts.models import Role
from webapp.people.audit.models import Action, Entry


def address(recording, name="correct"):
    return reverse(f"recordings:{name}", args=[recording.pk])


def opened(client, recording):
    """Return the correction form as a browser would send it back untouched."""
    return values(client.get(address(recording)))


def values(response):
    form = response.context["form"]
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


@pytest.fixture
def correct(clinician, work):
    def post_and_work(recording, **changes):
        response = clinician.post(address(recording), opened(clinician, recording) | changes)
        work()
        recording.refresh_from_db()
        return response

    return post_and_work


@pytest.fixture
def recording(analysed, ecg_file):
    return analysed(ecg_file())


def test_including_a_group_is_marked_everywhere_and_can_be_undone(
    clinician, analysed, ecg_file, correct
):
    file = ecg_file(atrial_chance=0.25)
    recording = analysed(file)
    automatic = recording.result
    groups = clinician.get(address(recording)).context["groups"]
    times_s = sorted(time_s for group in groups for time_s in group.times_s)
    early = np.array(file.truth.beat_kinds) == "atrial"
    assert times_s == pytest.approx(file.truth.beat_times_s[early], abs=0.05)

    correct(recording, included_s=json.dumps(times_s), remark="<b>Sinus</b> arrhythmia")
    assert (automatic.verdict, recording.result.verdict) == ("attention", "normal")
    for url in (recording.patient.get_absolute_url(), reverse("patients:list"), "/"):
        assert "No findings (corrected)" in clinician.get(url, follow=True).text
    (point,) = trend.series(recording.patient)["groups"][0]["points"]
    assert point["verdict"] == "No findings (corrected)"
    page = clinician.get(recording.get_absolute_url()).text
    assert "Corrected by Test User. The automatic result was “Needs attention”." in page
    assert f"{early.sum()} cycles included" in page
    assert "&lt;b&gt;Sinus" in page
    earlier = clinician.get(address(automatic, "result"))
    assert (earlier.context["result"], earlier.context["is_shown"]) == (automatic, False)

    version = opened(clinician, recording)["version"]
    clinician.post(address(recording, "restore"), {"version": version})
    recording.refresh_from_db()
    assert (recording.result, Result.objects.count()) == (automatic, 2)
    logged = Entry.objects.filter(action__in=(Action.CORRECTED_RESULT, Action.RESTORED_RESULT))
    assert logged.count() == 2


def test_every_kind_of_correction_reaches_the_analysis(analysed, correct):
    first, second = (
        simulate(Model(duration_s=20, shape=Shape().with_beta_t(beta_t))) for beta_t in (1.0, 0.6)
    )
    table = io.BytesIO()
    leads = np.column_stack([first.clean_mv, -second.clean_mv])
    np.savetxt(table, leads, "%.4f", ",", header="I,II", comments="")
    recording = analysed(SimpleUploadedFile("two.csv", table.getvalue()))
    correct(recording, lead="II", flip="on", left_out_s="[[2, 4]]")
    # A second correction builds on the first.
    correct(recording, excluded_s=f"[{second.beat_times_s[10]}]", t_onset_ms=110, t_offset_ms=400)
    report = recording.result.report
    assert (report["lead"], report["t_wave"]) == ("II", "upright")
    assert report["beta_t"] == pytest.approx(0.6, abs=0.03)
    assert report["rejected"] == [{"start_s": 2, "end_s": 4, "cause": "excluded"}]
    assert report["evidence"]["boundaries"]["t_offset_s"] == 0.4
    assert recording.result.options["corrections"]["excluded_s"] == [
        pytest.approx(second.beat_times_s[10], abs=0.001)
    ]
    assert recording.job.automatic.result.beta_t == pytest.approx(1, abs=0.05)


def test_a_stale_form_is_refused_and_keeps_what_was_typed(member, site, recording, correct, work):
    colleague = member(site, Role.CLINICIAN)
    typed = opened(colleague, recording) | {"left_out_s": "[[1, 3]]", "remark": "Cough"}
    correct(recording, flip="on")
    theirs = recording.job

    refused = colleague.post(address(recording), typed)
    colleague.post(address(recording, "restore"), {"version": typed["version"]})
    recording.refresh_from_db()
    assert (recording.job, Job.objects.count()) == (theirs, 2)
    assert "Not saved" in refused.text
    assert "Polarity flipped" in refused.text
    assert values(refused) | {"version": typed["version"]} == typed

    colleague.post(address(recording), values(refused))
    work()
    recording.refresh_from_db()
    assert recording.job.requested_by == colleague.user


def test_the_earlier_result_stays_while_a_correction_waits_and_if_it_fails(
    clinician, recording, work
):
    automatic = recording.result
    clinician.post(address(recording), opened(clinician, recording) | {"left_out_s": "[[1, 3]]"})
    assert "is under way" in clinician.get(recording.get_absolute_url()).text
    assert clinician.get(address(recording, "state")).json()["pending"]
    second = clinician.post(address(recording), opened(clinician, recording) | {"flip": "on"})
    assert "still being analysed" in second.text

    recording.originals.update(sha256="0" * 64)
    work()
    page = clinician.get(recording.get_absolute_url())
    assert page.context["result"] == automatic
    assert "failed, so the result from before it stands" in page.text
    assert json.loads(opened(clinician, recording)["left_out_s"]) == [[1, 3]]


@pytest.mark.parametrize("overtaker", ["restore", "fuller original"])
def test_an_overtaken_correction_does_not_take_the_page(clinician, recording, work, overtaker):
    clinician.post(address(recording), opened(clinician, recording) | {"flip": "on"})
    if overtaker == "restore":
        clinician.post(address(recording, "restore"), opened(clinician, recording))
    else:
        services.start_job(recording, "")
    work()
    recording.refresh_from_db()
    assert Result.objects.exclude(automatic_verdict="").exists()
    assert not recording.result.is_corrected


def test_a_correction_after_signing_leaves_the_report_and_calls_for_an_amendment(
    clinician, recording, correct
):
    signed = recording.result
    review.sign(clinician.user, recording.pk, "No findings.", review.fingerprint(recording))
    assert "needs an amendment" in clinician.get(address(recording)).text
    correct(recording, flip="on")
    assert Report.objects.get().result == signed != recording.result
    assert Result.objects.get(pk=signed.pk).report == signed.report
    assert Item.objects.get().was_signed
    assert 'id="report"' not in clinician.get(address(signed, "result")).text

    # Undoing every change is going back to the automatic result, which is the signed one.
    correct(recording, flip="")
    assert (recording.result, Item.objects.count()) == (signed, 0)


def test_an_impossible_correction_is_refused_with_its_cause(recording, correct):
    for changes, cause in [
        ({}, "Nothing was changed"),
        ({"lead": "V9"}, "not one of the available"),
        ({"t_onset_ms": 100}, "both bounds"),
        ({"qrs_offset_ms": 50}, "both bounds of the QRS"),
        ({"p_onset_ms": -5000, "p_offset_ms": -100}, "within the averaged cycle"),
        ({"p_onset_ms": -200, "p_offset_ms": -5}, "cannot end after the QRS"),
        ({"qrs_onset_ms": -40, "qrs_offset_ms": 330}, "after the T wave’s peak"),
        ({"qrs_onset_ms": -220, "qrs_offset_ms": 40}, "before the P wave’s peak"),
        ({"qrs_onset_ms": 10, "qrs_offset_ms": 80}, "hold the beat"),
        ({"t_onset_ms": 300, "t_offset_ms": 200}, "60 ms"),
        ({"left_out_s": "[[5, 4]]"}, "must end after it starts"),
        ({"left_out_s": "[[5, 400]]"}, "lasts 20.0 s"),
        ({"left_out_s": "[5]"}, "could not be read"),
        ({"excluded_s": "[NaN]"}, "outside the recording"),
        ({"included_s": '{"a": 1}'}, "could not be read"),
    ]:
        assert cause in correct(recording, **changes).text
    assert Job.objects.count() == 1


def test_t_bounds_outside_the_cycle_are_refused_and_the_draft_is_kept(analysed, ecg_file, correct):
    # A beat comes every 750 ms.
    recording = analysed(ecg_file(heart_rate_bpm=80))
    for onset_ms, offset_ms, cause in [
        (120, 800, "within the averaged cycle"),
        (900, 1100, "within the averaged cycle"),
        (120, 10**400, "within the averaged cycle"),
        (-(10**400), 300, "within the averaged cycle"),
        (5, 300, "before the QRS complex ends"),
    ]:
        draft = {"t_onset_ms": onset_ms, "t_offset_ms": offset_ms, "left_out_s": "[[4, 5]]"}
        page = correct(recording, **draft)
        assert cause in page.text
        assert values(page).items() >= {name: str(value) for name, value in draft.items()}.items()
    assert Job.objects.count() == 1
    correct(recording, t_onset_ms=230, t_offset_ms=290)
    assert recording.result.report["evidence"]["boundaries"]["t_offset_s"] == 0.29


def test_t_bounds_need_a_cycle_to_lie_in(recording, correct):
    correct(recording, left_out_s="[[0, 19.5]]")
    page = correct(recording, left_out_s="[]", t_onset_ms=120, t_offset_ms=1400)
    assert "no averaged cycle" in page.text
    assert Job.objects.count() == 2
