"""Where SQLite and PostgreSQL differ, the product must not."""

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from webapp.workplace.roster.models import Employee


def test_a_nul_in_a_search_is_ignored(clinician, queued, add_patient):
    other = add_patient("Other")
    found = clinician.post(reverse("review:move", args=[queued.pk]), {"query": "oth\0er"})
    assert found.context["matches"] == [other]


def test_a_nul_in_a_files_text_does_not_cost_the_recording(analysed, ecg_file):
    samples = np.round(200 * ecg_file().truth.clean_mv).astype("<i2")
    header = f"rec 1 500 {len(samples)}\nrec.dat 16 200/mV 16 0 0 {samples.sum()} 0 ECG\0 one\n"
    # With much else, one NUL does not make it look like a binary file.
    header += "# A synthetic recording\n" * 20
    contents = {"rec.hea": header.encode(), "rec.dat": samples.tobytes()}
    recording = analysed([SimpleUploadedFile(*each) for each in contents.items()])
    assert recording.result.lead == "ECG one"


def test_a_department_is_found_in_any_case_and_script(clinician, patient, site):
    Employee.objects.create(patient=patient, site=site, badge="1", department="Колона (1)")
    for query, is_found in (("КОЛОНА (1", True), ("Ко.она", False)):
        page = clinician.post(reverse("roster:list"), {"query": query})
        assert bool(page.context["page"]) == is_found
