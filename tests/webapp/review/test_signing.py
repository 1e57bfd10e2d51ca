import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from webapp.clinical.review.models import Amendment, Report, Urgency
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.services import start_job
from webapp.operations.examples import services as examples
from webapp.people.accounts.models import Role, Site
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient


def test_the_draft_holds_every_finding_and_the_values(recorded, clinician):
    recording = recorded(1, 0.95, heart_rate_bpm=120)
    drafted = clinician.get(recording.get_absolute_url()).context["drafted"]
    findings = recording.result.report["findings"]
    assert {"symmetric_t", "fast_rate"} <= {finding["code"] for finding in findings}
    assert all(finding["message"] in drafted for finding in findings)
    assert drafted.startswith("Needs attention in lead I, at rest.")
    assert f"β_T {recording.result.beta_t:.2f}" in drafted


def test_a_signed_report_never_changes(recorded, clinician, open_form, listed, patient):
    recording = recorded(1)
    submit = open_form(clinician, recording)
    assert "&lt;b&gt;Fine" in submit("<b>Fine").text
    assert "Nothing was signed" not in submit("<b>Fine").text
    assert listed() == []
    Patient.objects.update(family_name="Renamed")
    open_form(clinician, recording)("Seen again.")

    report, amendment = Report.objects.get(), Amendment.objects.get()
    assert (report.conclusion, report.result) == ("<b>Fine", recording.result)
    assert (report.patient_name, report.signer_name) == ("Testpatient, Synthetic", "Test User")
    assert report.standing["status"] == "learning"
    assert amendment.text == "Seen again."
    for model in (Report, Amendment):
        with pytest.raises(IntegrityError, match="never changes"), transaction.atomic():
            model.objects.update(signer_name="Someone else")
    actions = Entry.objects.filter(recording_id=recording.pk).values_list("action", flat=True)
    assert {Action.SIGNED_REPORT, Action.AMENDED_REPORT} <= set(actions)


def test_the_second_of_two_signers_overwrites_nothing_and_loses_nothing(
    recorded, clinician, member, site, open_form
):
    recording, colleague = recorded(1), member(site, Role.CLINICIAN)
    mine, theirs = open_form(clinician, recording), open_form(colleague, recording)
    mine("First opinion.")
    page = theirs("Second opinion.", next="").text
    assert "Nothing was signed" in page
    assert "First opinion." in page
    assert "Second opinion.</textarea>" in page
    assert not Amendment.objects.exists()
    assert "Second opinion.</textarea>" not in open_form(colleague, recording)("Second.").text
    assert Report.objects.get().conclusion == "First opinion."
    assert Amendment.objects.get().signed_by == colleague.user


def test_a_result_that_one_has_not_seen_cannot_be_signed(recorded, clinician, open_form, work):
    recording = recorded(1)
    submit = open_form(clinician, recording)
    start_job(recording, "")
    assert "Nothing was signed" in submit("Typed with care.").text
    work()
    assert "Typed with care.</textarea>" in clinician.get(recording.get_absolute_url()).text
    assert "Nothing was signed" in submit("Typed with care.").text
    assert not Report.objects.exists()


def test_a_result_that_changes_after_signing_waits_for_an_amendment(
    recorded, clinician, open_form, work, listed
):
    recording = recorded(1)
    signed = recording.result
    open_form(clinician, recording)("Fine.")
    start_job(recording, "")
    work()
    assert listed(urgency=Urgency.CHANGED.value) == [recording]
    assert "Signed for another result" in clinician.get(recording.get_absolute_url()).text
    open_form(clinician, recording)("Still fine.")
    assert listed() == []
    assert Report.objects.get().result == signed != Amendment.objects.get().result


def test_sign_and_next_goes_down_the_list_but_a_new_urgent_result_comes_first(
    recorded, clinician, open_form, listed
):
    def sign(submit):
        return submit("Fine.", next="").context["recording"]

    passed_over, second, third = (recorded(day) for day in (1, 2, 3))
    assert sign(open_form(clinician, second)) == third
    submit = open_form(clinician, third)
    urgent = recorded(4, heart_rate_bpm=34)
    assert sign(submit) == urgent
    assert listed(urgency=Urgency.URGENT.value) == [urgent]
    last = open_form(clinician, urgent)("Refer.", next="")
    assert last.redirect_chain[-1][0] == f"{reverse('review:worklist')}?urgency=10"
    assert listed() == [passed_over]


def test_signed_examples_can_be_removed(recorded, clinician, open_form):
    recording = recorded(1)
    for text in ("Fine.", "Amended."):
        open_form(clinician, recording)(text)
    Patient.objects.update(is_synthetic=True)
    examples.remove(clinician.user, Site.objects.all())
    assert not Recording.objects.exists()
    assert not Report.objects.exists()
