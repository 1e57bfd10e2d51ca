"""What the application makes of a result's rhythm, episodes and kinds of beat."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import pdfplumber
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

import analysis
from analysis.result import Episode, Finding
from analysis.simulator.model import Model, simulate
from webapp.clinical.comparison.visibility import why_not_shown
from webapp.clinical.norms.models import Standing
from webapp.clinical.review import draft
from webapp.core import hashed_files
from webapp.ecg.recordings import charts, families, results
from webapp.ecg.recordings.models import Recording
from webapp.exchange.printing.recording import recording_pdf

FIBRILLATION = {
    "rhythm": "atrial_fibrillation",
    "episodes": (Episode("atrial_fibrillation", 0, 20, 97),),
    "pr_ms": None,
    "hrv": None,
}


@cache
def sinus():
    found = analysis.analyze(simulate(Model(duration_s=20)).recording)
    return replace(found, rhythm="sinus", episodes=())


@pytest.fixture
def stored(post_upload, ecg_file):
    """Return a function that stores a sinus recording's result, with these values put in."""

    def store(**values):
        post_upload(ecg_file())
        recording = Recording.objects.latest("uploaded_at")
        results.save(recording.job, replace(sinus(), **values))
        return Recording.objects.get(pk=recording.pk)

    return store


def every_third_ventricular():
    found = sinus()
    is_odd = np.arange(len(found.cycles)) % 3 == 2
    cycles = tuple(
        replace(cycle, kind="ventricular", atypical=True, reason="shape")
        if odd
        else replace(cycle, kind="normal")
        for cycle, odd in zip(found.cycles, is_odd, strict=True)
    )
    return {"cycles": cycles, "evidence": replace(found.evidence, families=1 + is_odd)}


def test_fibrillation_is_named_wherever_the_result_is(stored, clinician, by_token):
    stored()
    recording = stored(**FIBRILLATION)
    page = clinician.get(recording.get_absolute_url())
    assert "there is no PR interval" in page.text
    assert 'id="rhythmogram"' in page.text
    with pdfplumber.open(io.BytesIO(recording_pdf(recording))) as pdf:
        printed = " ".join(each.extract_text() for each in pdf.pages)
    assert "Atrial fibrillation 1 20.0 s 20.0 s 0:00 97" in printed
    lists = (reverse("review:worklist"), recording.patient.get_absolute_url())
    conclusion = draft.conclusion(recording, recording.result)
    for text in (page.text, printed, conclusion, *(clinician.get(url).text for url in lists)):
        assert "Rhythm: atrial fibrillation" in text
    assert "Rhythm: sinus" not in clinician.get(lists[1]).text
    assert ("PR " in conclusion, "QRS " in conclusion) == (False, True)
    compared = clinician.get(reverse("comparison:compare", args=[recording.pk]))
    assert "Now: atrial fibrillation. Earlier: sinus." in compared.text

    given = by_token(clinician.user).get(f"/api/v1/recordings/{recording.pk}/result").json()
    assert given["rhythm"] == "atrial_fibrillation"
    assert given["episodes"] == [
        {"kind": "atrial_fibrillation", "start_s": 0, "end_s": 20, "heart_rate_bpm": 97}
    ]


def test_hundreds_of_episodes_come_by_kind_gravest_first_and_by_pages(stored, clinician):
    runs = tuple(Episode("bigeminy", n / 20, (n + 1) / 20, 70) for n in range(300))
    result = stored(episodes=(*runs, Episode("pause", 16, 19.5, None))).result
    page = clinician.get(result.job.recording.get_absolute_url())
    assert [group.kind for group in page.context["episode_groups"]] == ["pause", "bigeminy"]
    assert "300 times, 15.0 s in all" in page.text
    assert page.text.count('href="#strip-card"') < 20
    url = reverse("recordings:episodes", args=[result.pk])
    assert 'data-start="14.950"' in clinician.get(url, {"kind": "bigeminy", "page": 30}).text
    assert [each["kind"] for each in charts.strip(result, 15.5, 2)["episodes"]] == ["pause"]


def test_beats_keep_their_kinds_and_families(stored, clinician, by_token):
    values = every_third_ventricular()
    recording = stored(**values)
    result, kinds = recording.result, [cycle.kind for cycle in values["cycles"]]
    assert [each["kind"] for each in charts.strip(result, 0, 30)["cycles"]] == kinds
    given = by_token(clinician.user).get(f"/api/v1/recordings/{recording.pk}/result").json()
    assert [each["kind"] for each in given["cycles"]] == kinds
    listed = clinician.get(reverse("recordings:atypical", args=[result.pk]))
    assert listed.text.count("ventricular") == kinds.count("ventricular")
    drawn = clinician.get(reverse("recordings:families", args=[result.pk])).context["families"]
    assert [each.kinds for each in drawn] == [[(k, kinds.count(k))] for k in dict.fromkeys(kinds)]
    assert all(len(each.portraits) > 1 and all(each.portraits) for each in drawn)


def test_cycles_stored_without_kinds_are_unknown_and_in_no_family(stored):
    result = stored(**every_third_ventricular()).result
    names = ["time_s", "distance", "atypical", "reason", "start", "stop", "group"]
    packed = io.BytesIO()
    np.savez(packed, cycles=results.read_array(result, "cycles")[names])
    result.arrays = hashed_files.save("old.npz", ContentFile(packed.getvalue()))
    assert {each["kind"] for each in charts.strip(result, 0, 30)["cycles"]} == {"unknown"}
    assert families.for_page(result)["families"] == []


def test_without_variability_the_rhythmogram_has_every_interval(stored):
    drawn = charts.rhythm(stored(**FIBRILLATION).result, 0)
    beats_s = [cycle.time_s for cycle in sinus().cycles]
    assert drawn["nn_ms"] == pytest.approx(1000 * np.diff(beats_s), abs=0.1)
    assert (drawn["other_ms"], len(drawn["episodes"])) == ([], 1)


def test_only_sinus_rhythm_joins_the_norm_and_the_page_says_so(stored, clinician):
    usual = stored()
    paroxysm = stored(findings=(Finding("atrial_fibrillation", "", "attention"),))
    for recording in (paroxysm, stored(rhythm="paced"), stored(rhythm="atrial_flutter")):
        assert not Standing.objects.filter(recording=recording).exists()
    assert Standing.objects.get().recording == usual
    assert "The norm holds for sinus rhythm" in clinician.get(recording.get_absolute_url()).text


def test_a_short_recording_does_not_show_that_a_paroxysm_has_gone(stored):
    short, found = stored().result, Finding("atrial_fibrillation", "", "attention")
    assert "lasts only 20 s" in why_not_shown(found, stored(duration_s=3600).result, short)
    assert why_not_shown(found, stored(duration_s=3600, **FIBRILLATION).result, short) == ""
