"""What is stored is what was sent, and only for the patient from whom it came."""

import asyncio
from dataclasses import replace

import numpy as np
import pytest
from asgiref.sync import sync_to_async
from django.db import OperationalError
from django.urls import reverse

from devices.protocol import Ack, Closing, End, Forget, Frame, Stop
from webapp.acquisition.live import frame_writer
from webapp.acquisition.live.models import LiveSession, State, StoredFrame
from webapp.ecg.recordings.models import Original, Recording


def named_for(take, frames):
    return [replace(frame, recording=take.pk) for frame in frames]


async def test_a_recording_is_stored_as_sent_at_its_measured_rate_and_queued(room, patient):
    take = await room.record(patient)
    await take.end(take.frames, rate_hz=498.5)
    assert await take.is_stored()
    assert (await take.stored()).rate_hz == 498.5
    recording = await take.recording()
    assert (recording.patient_id, recording.cut_short) == (patient.pk, "")
    assert recording.job_id
    assert not await StoredFrame.objects.aexists()


async def test_duplicates_are_answered_and_change_nothing(room, patient):
    take = await room.record(patient)
    await take.deliver(take.frames[:10])
    await room.link.say(replace(take.frames[3], samples=np.zeros((25, 1))))
    assert await room.link.hear() == Ack(take.pk, 10)
    # A restarted agent begins at frame 1, and so does one that never heard `forget`.
    for _ in range(2):
        await room.link.drop()
        await room.connect(take)
        await take.end([frame for frame in take.frames for _ in range(2)])
    assert await take.is_stored()
    assert await Original.objects.acount() == 1


def test_a_frame_that_two_sockets_store_is_kept_once(room, patient):
    session = room.recorder.sessions.create(patient=patient, started_by=room.user, length_s=30)
    frame = Frame(session.pk, 1, 0, np.ones((25, 1)))
    frame_writer.store([frame])
    frame_writer.store([frame, replace(frame, sequence=2, first_sample=25)])
    assert [row.sequence for row in session.frames.all()] == [1, 2]


async def test_no_frame_is_acknowledged_before_its_commit(room, patient, monkeypatch):
    take = await room.record(patient)
    await take.deliver(take.frames[:10])
    write, is_writing, may_commit = frame_writer.write, asyncio.Event(), asyncio.Event()

    async def slow_disk(frames):
        is_writing.set()
        await may_commit.wait()
        await write(frames)

    monkeypatch.setattr(frame_writer, "write", slow_disk)
    await room.link.say(take.frames[10])
    await asyncio.wait_for(is_writing.wait(), 10)
    # The answer to a duplicate shows how far the server holds itself to be.
    await room.link.say(take.frames[11], take.frames[11])
    assert await room.link.hear() == Ack(take.pk, 10)
    may_commit.set()
    for sequence in (11, 12):
        assert await room.link.hear() == Ack(take.pk, sequence)
        assert await StoredFrame.objects.filter(sequence=sequence).aexists()


@pytest.mark.parametrize(
    "failing", ["acquisition.live.frame_writer.store", "ecg.recordings.originals.store"]
)
async def test_a_full_disk_leaves_the_agent_its_copy(room, patient, monkeypatch, caplog, failing):
    def fail(*_):
        raise OperationalError(f"The disk is full at {patient.family_name}")

    take = await room.record(patient)
    with monkeypatch.context() as full:
        full.setattr(f"webapp.{failing}", fail)
        await room.link.say(*take.frames, End(take.pk, 100, "complete"))
        heard = await room.link.hear_until(Closing)
        assert (await room.link.receive_output())["code"] == 4503
        await room.link.drop()
    acknowledged = max((each.sequence for each in heard if isinstance(each, Ack)), default=0)
    assert acknowledged == await StoredFrame.objects.acount()
    assert Forget(take.pk) not in heard
    assert "OperationalError" in caplog.text
    assert patient.family_name not in caplog.text

    await room.connect(take)
    await take.end(take.frames)
    assert await take.is_stored()


async def test_a_real_gap_is_stored_as_a_gap(room, patient):
    take = await room.record(patient)
    kept = take.frames[:40] + take.frames[44:]
    await take.end([replace(frame, sequence=n) for n, frame in enumerate(kept, start=1)])
    expected = take.samples.copy()
    expected[1000:1100] = np.nan
    np.testing.assert_array_equal((await take.stored()).samples, expected)
    session = await take.row.aget()
    assert (session.received_samples, session.lost_samples) == (2400, 100)


async def test_a_recorder_serves_one_recording_at_a_time(room, patient, next_patient, clinician):
    def ask():
        form = {"recorder": room.recorder.pk, "length_s": 30, "condition": "rest"}
        return sync_to_async(clinician.post)(reverse("live:start", args=[next_patient.pk]), form)

    assert "Room 1 is offline" in (await ask()).text
    take = await room.record(patient)
    assert "Room 1 is in use" in (await ask()).text
    assert await LiveSession.objects.acount() == 1
    await take.end(take.frames)
    assert (await ask()).url == (await next_patient.live_sessions.aget()).get_absolute_url()


async def test_an_agent_cannot_add_to_or_end_another_recorders_recording(
    room, next_room, patient, next_patient
):
    take = await room.record(patient)
    await next_room.connect(take)
    assert await next_room.link.hear() == Stop(take.pk)
    other = await next_room.record(next_patient)
    await next_room.link.say(*named_for(take, other.frames), End(take.pk, 0, "complete"))
    await other.end(other.frames)
    assert (await take.row.aget()).state == State.OPEN
    assert not await StoredFrame.objects.aexists()
    await take.end(take.frames)
    assert await take.is_stored()
    assert await other.is_stored()


async def test_the_next_patients_samples_cannot_join_the_last_ones(room, patient, next_patient):
    take = await room.record(patient)
    await take.end(take.frames[:50])
    other = await room.record(next_patient)
    await room.link.say(*named_for(take, other.frames), End(take.pk, 100, "complete"))
    await other.end(other.frames)
    assert await take.is_stored(take.frames[:50])
    assert await other.is_stored()
    assert (await other.recording()).patient_id == next_patient.pk
    assert not await StoredFrame.objects.aexists()


async def test_a_signal_test_keeps_nothing(room):
    take = await room.record(None)
    await take.end(take.frames)
    assert (await take.row.aget()).state == State.TESTED
    assert not await Recording.objects.aexists()
    assert not await StoredFrame.objects.aexists()
