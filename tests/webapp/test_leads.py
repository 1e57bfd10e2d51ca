import io
import re

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.many_leads.synthetic import eight_leads
from analysis.simulator.model import Model
from tests.harness.lead_files import make_old
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.services import start_job


def table(model):
    made, text = eight_leads(model), io.BytesIO()
    columns = np.transpose([channel.samples for channel in made.channels])
    np.savetxt(text, columns, "%.4f", ",", header=",".join(made.leads), comments="")
    return SimpleUploadedFile("ecg.csv", text.getvalue())


def test_a_long_eight_lead_file_is_shown_as_twelve_leads_to_its_end(analysed, clinician, work):
    recording = analysed(table(Model(135, 125, ventricular_chance=0.1)), rate_hz=125)
    url = reverse("leads:page", args=[recording.pk])
    assert url in clinician.get(recording.get_absolute_url()).text
    assert 'class="sheet"' not in clinician.get(url).text
    make_old(recording)
    first = clinician.get(url, {"depth_ms": 1})
    assert re.search(r">aVF</tspan><tspan[^>]*> \(derived\)", first.text)
    assert "energy of 8 leads" in first.text
    assert "depth_ms" in first.context["form"].errors

    assert "Analysing all leads" in clinician.get(url, {"at": 999}).text
    work()
    last = clinician.get(url, {"at": 999}).context
    assert (last["stretch_s"], last["sheet_s"], last["later_s"]) == ((120, 135), (125, 135), None)
    assert len(last["portraits"]["curves"]["p1"]) == 15 * 250


def test_every_stretch_follows_a_changed_unit(analysed, clinician, work):
    recording = analysed(table(Model(10, 125)), rate_hz=125, unit="counts")
    make_old(recording)
    url = reverse("leads:page", args=[recording.pk])
    clinician.get(url, {"depth_ms": 100})
    work()
    assert "has no calibration" in clinician.get(url, {"depth_ms": 100}).text
    Recording.objects.update(given_unit="mV")
    start_job(recording, "")
    assert "Analysing all leads" in clinician.get(url, {"depth_ms": 100}).text
    work()
    recording.refresh_from_db()
    make_old(recording)
    for view in ({}, {"depth_ms": 100}):
        assert "10 mm/mV" in clinician.get(url, view).text
