"""Recordings of one time go by upload and file order, whenever a worker gets to them."""

from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from webapp.ecg.batches import tasks
from webapp.ecg.batches.models import Batch, Item
from webapp.ecg.recordings.models import Recording

NAMES = ["rec_1.csv", "rec_2.csv", "rec_10.csv"]


@pytest.fixture
def saved_backwards(clinician, patient, ecg_file, work):
    files = [ecg_file(name, duration_s=10, heart_rate_bpm=60 + n) for n, name in enumerate(NAMES)]
    answers = {"ecg": files, "condition": "rest", "rate_hz": 500, "unit": "mV"}
    clinician.post(reverse("batches:upload_for", args=[patient.pk]), answers)
    batch = Batch.objects.get()
    tasks.sort(str(batch.pk))
    ids = [str(item.pk) for item in Item.objects.reverse()]
    for pk in ids:
        tasks.read(pk)
    clinician.post(reverse("batches:confirm", args=[batch.pk]), {"item": ids})
    for pk in ids:
        tasks.read(pk)
    work()


def test_a_batch_keeps_the_natural_order_of_its_files(saved_backwards, clinician, patient, listed):
    recordings = list(Recording.objects.reverse())
    assert [each.file_name for each in recordings] == NAMES
    assert [each.standing.needed for each in recordings] == [3, 2, 1]
    assert listed() == recordings
    page = clinician.get(patient.get_absolute_url()).text
    assert sorted(NAMES, key=page.index) == NAMES[::-1]
    for opened, expected in zip(recordings, (NAMES[:2], NAMES[:2], NAMES[1:]), strict=True):
        sides = clinician.get(reverse("comparison:compare", args=[opened.pk])).context["sides"]
        assert [part.file_name for _, part in sides] == expected


def test_a_batch_stored_before_is_put_in_that_order(saved_backwards):
    for number, item in enumerate(sorted(Item.objects.all(), key=lambda item: item.name)):
        Item.objects.filter(pk=item.pk).update(number=number)
    Recording.objects.update(place_in_batch=0)
    import_module("webapp.ecg.batches.migrations.0002_order_stored_recordings").order(apps, None)
    assert [each.file_name for each in Recording.objects.reverse()] == NAMES
