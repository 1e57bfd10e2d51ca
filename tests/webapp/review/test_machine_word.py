"""An acute statement of the recording machine is heeded everywhere, whatever we find."""

import re

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.simulator.model import Model, simulate
from benchmarks import clinical_files
from webapp.clinical.review.models import Item, Urgency
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Job, Recording
from webapp.people.accounts.models import Role
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import referrals, services
from webapp.workplace.screening.models import Entry

SAYS = "The recording machine says: “&lt;b&gt; Acute MI”"


@pytest.fixture
def said(analysed):
    """Return a function that analyses a healthy or a flat ECG, of which the machine says this."""

    def upload(statement="&lt;b&gt; Acute MI", *, is_flat=False):
        model = Model(duration_s=12, rate_hz=clinical_files.RATE_HZ)
        mv = simulate(model).recording.channels[0].samples
        word = f"""<Diagnosis><DiagnosisStatement><StmtText>{statement}</StmtText>
</DiagnosisStatement></Diagnosis><RestingECGMeasurements><QTInterval>517</QTInterval>
</RestingECGMeasurements><Waveform>"""
        content = clinical_files.muse(np.zeros_like(mv) if is_flat else mv)
        content = re.sub(rb"<PatientDemographics>.*</PatientDemographics>", b"", content)
        return analysed(SimpleUploadedFile("a.xml", content.replace(b"<Waveform>", word.encode())))

    return upload


@pytest.mark.parametrize(("is_flat", "verdict"), [(False, "normal"), (True, "unreadable")])
def test_it_comes_first_and_is_marked_as_the_machines(
    said, recorded, listed, clinician, is_flat, verdict
):
    slow, acute = recorded(1, heart_rate_bpm=43), said(is_flat=is_flat)
    assert (acute.result.verdict, acute.result.is_urgent) == (verdict, False)
    assert listed() == [acute, slow]
    assert SAYS in clinician.get(reverse("review:worklist")).text
    page = clinician.get(acute.get_absolute_url()).text
    assert page.index(SAYS) < page.index('id="verdict"')
    assert SAYS in page.partition('id="conclusion"')[2]
    assert "<td>517</td>" in page


def test_a_mild_statement_is_shown_and_lifts_nothing(said, clinician):
    recording = said("Anterior infarct, age undetermined")
    assert Item.objects.get().urgency == Urgency.NORMAL
    page = clinician.get(recording.get_absolute_url()).text
    assert "<li>Anterior infarct, age undetermined</li>" in page
    assert "machine-alert" not in page


def test_it_stays_through_a_correction_until_it_is_signed(said, clinician, work, open_form):
    recording = said()
    url = reverse("recordings:correct", args=[recording.pk])
    form = clinician.get(url).context["form"]
    fields = {field.name: field.value() for field in form if field.value() not in (None, False)}
    clinician.post(url, fields | {"left_out_s": "[[0, 1]]"})
    assert Item.objects.get().urgency == Urgency.URGENT
    work()
    assert Recording.objects.get().result.is_corrected
    assert Item.objects.get().urgency == Urgency.URGENT
    open_form(clinician, recording)("Seen.")
    assert not Item.objects.exists()


def test_it_stays_while_there_is_no_result(said, patient, clinician):
    recording = said()
    recording.job = Job.objects.create(recording=recording, state=Job.State.FAILED)
    recording.save()
    changes.announce(patient)
    assert Item.objects.get().urgency == Urgency.URGENT
    assert SAYS in clinician.get(reverse("review:worklist")).text


@pytest.mark.parametrize("is_flat", [False, True])
def test_the_station_refers_and_a_clean_retake_does_not_clear_it(
    said, recorded, member, site, patient, is_flat
):
    screener = member(site, Role.SCREENER)
    employee = Employee.objects.create(patient=patient, site=site, badge="007")
    screening = employee.screenings.create(site=site, started_by=screener.user)
    for recording in (acute := said(is_flat=is_flat), recorded(20)):
        services.attach(screening, recording)
        page = screener.get(screening.get_absolute_url())
        suggestion = page.context["visit"].suggestion
        assert (suggestion.decision, suggestion.is_urgent) == ("refer", True)
        assert SAYS in page.text
    seen = page.context["visit"].fingerprint
    screener.post(screening.get_absolute_url(), {"seen": seen, "decision": "refer"})
    (referral,) = referrals.urgent_first(referrals.open_among(Entry.objects.all()))
    assert referral.is_urgent
    assert Item.objects.get(recording=acute).urgency == Urgency.URGENT


@pytest.mark.parametrize("is_flat", [False, True])
def test_at_home_it_asks_for_advice_now_and_names_no_diagnosis(said, invited, patient, is_flat):
    recording = said(is_flat=is_flat)
    Recording.objects.update(is_from_home=True, recorded_at=recording.uploaded_at)
    changes.announce(patient)
    page = invited(patient).get(reverse("home:today"))
    assert page.context["indicator"].state.key == "grave"
    assert "Acute MI" not in page.text
    assert Item.objects.get().urgency == Urgency.URGENT
