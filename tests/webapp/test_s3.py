"""The files in S3: moto's server, over HTTP on loopback, with keys that are good nowhere else."""

import io
import logging
import os
import random
from uuid import uuid4

import numpy as np
import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse
from moto.server import ThreadedMotoServer

from webapp.core import backends
from webapp.ecg.batches import store
from webapp.ecg.batches.models import Batch
from webapp.ecg.recordings.models import Recording
from webapp.operations.examples import services as examples
from webapp.people.patients.models import Patient


@pytest.fixture(scope="module")
def endpoint():
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture(autouse=True)
def bucket(endpoint, settings, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in {
        "PHASECARDIO_FILES": f"s3://test-{uuid4().hex}/clinic/ecg",
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "no_proxy": "127.0.0.1",
    }.items():
        monkeypatch.setenv(name, value)
    settings.STORAGES = settings.STORAGES | {"default": backends.read_storage()}
    assert default_storage.connection.meta.client.meta.endpoint_url == endpoint
    default_storage.bucket.create()
    return default_storage.bucket


@pytest.fixture
def downloads(bucket):
    """The length of each body that the server has sent."""
    lengths = []
    bucket.meta.client.meta.events.register(
        "after-call.s3.GetObject", lambda parsed, **_: lengths.append(parsed["ContentLength"])
    )
    return lengths


def test_a_recording_lives_in_the_bucket_from_upload_to_deletion(
    bucket, downloads, analysed, ecg_file, clinician, settings, django_capture_on_commit_callbacks
):
    file = ecg_file(duration_s=600)
    recording = analysed(file)
    stored = {each.key: each for each in bucket.objects.all()}
    assert len(stored) == 4
    assert all(key.startswith(f"clinic/ecg/recordings/{recording.pk}/") for key in stored)
    assert not settings.MEDIA_ROOT.exists()
    for each in stored.values():
        assert [grant["Grantee"]["Type"] for grant in each.Acl().grants] == ["CanonicalUser"]

    downloads.clear()
    address = reverse("recordings:strip", args=[recording.result.pk])
    strip = clinician.get(address, {"at": 400, "length": 10}).json()
    assert sum(downloads) < stored[f"clinic/ecg/{recording.result.signal}"].size / 3
    # Sent at 500 Hz, and kept at 250.
    sent = file.truth.recording.channels[0].samples[400 * 500 :: 2][: len(strip["recorded"])]
    assert np.corrcoef(strip["recorded"], sent)[0, 1] > 0.99

    downloads.clear()
    window = clinician.get(reverse("recordings:window", args=[recording.result.pk, 3])).json()
    assert len(downloads) < 10 < len(window["cycles"])

    file.seek(0)
    exported = clinician.get(reverse("exports:recording", args=[recording.pk, "original"]))
    assert exported.getvalue() == file.read()

    Patient.objects.update(is_synthetic=True)
    with django_capture_on_commit_callbacks(execute=True):
        examples.remove(clinician.user, [recording.patient.site])
    assert not list(bucket.objects.all())


def test_seeking_and_reading_agree_with_the_bytes(downloads):
    chance = random.Random(0)
    content = chance.randbytes(2**20)
    name, truth = default_storage.save("any", ContentFile(content)), io.BytesIO(content)
    with default_storage.open(name) as file:
        assert b"".join(file.chunks()) == content
        assert sum(downloads) == len(content)
        assert len(downloads) <= 5
        for _ in range(20):
            move = chance.choice([(chance.randrange(2**20 + 9),), (-chance.randrange(99), 2)])
            length = chance.choice([0, 1, 5000, 200_000, -1])
            assert file.seek(*move) == truth.seek(*move)
            assert file.read(length) == truth.read(length)
    with pytest.raises(FileNotFoundError):
        default_storage.open("other")


def test_a_batchs_files_keep_apart_and_are_cleared(bucket):
    batch = Batch()
    kept = [store.keep(batch, "same.edf", ContentFile(text)) for text in (b"one", b"", b"three")]
    with store.opened(kept) as files:
        assert [file.read() for file in files] == [b"one", b"", b"three"]
    store.clear(batch)
    assert not list(bucket.objects.all())


def test_an_upload_is_not_called_saved_when_the_bucket_is_away(
    bucket, post_upload, ecg_file, client
):
    assert client.get("/health/ready").json()["files"]
    bucket.delete()
    assert "NoSuchBucket" in post_upload(ecg_file()).text
    assert not Recording.objects.exists()
    assert not client.get("/health/ready").json()["files"]
