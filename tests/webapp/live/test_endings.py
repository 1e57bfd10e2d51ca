"""Every way in which a recording ends before its time."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from asgiref.sync import sync_to_async
from django.urls import reverse
from django.utils import timezone

from devices.protocol import End, Forget, Stop
from webapp.acquisition.live import frame_writer, tasks
from webapp.acquisition.live.models import State, StoredFrame
from webapp.ecg.recordings import originals
from webapp.ecg.recordings.models import Job, Original, Recording

sweep = sync_to_async(tasks.sweep)


@pytest.fixture
def press(clinician):
    def post(button, take):
        return clinician.post(reverse(f"live:{button}", args=[take.pk]), follow=True)

    return sync_to_async(post)


async def abandon(take, frames):
    await take.room.link.say(*frames)
    await take.room.link.drop()
    await take.let_pass(60)


async def test_stopping_keeps_what_was_recorded_and_marks_it(room, patient, press):
    take = await room.record(patient)
    await take.deliver(take.frames[:50])
    await take.let_pass(3)
    await press("stop", take)
    assert await room.link.hear() == Stop(take.pk)
    await take.end(take.frames[50:60], "stopped")
    assert await take.is_stored(take.frames[:60])
    assert (await take.recording()).cut_short == "It was stopped early."


async def test_what_an_unreachable_agent_recorded_after_the_stop_is_left_out(room, patient):
    take = await room.record(patient)
    await room.link.drop()
    now = timezone.now()
    await take.row.aupdate(started_at=now - timedelta(seconds=1), stopped_at=now)
    await room.connect(take)
    assert await room.link.hear() == Stop(take.pk)
    await take.end(take.frames)
    # One second up to the stop, and the two that a stop may take to arrive.
    assert await take.is_stored(take.frames[:60])
    assert (await take.recording()).cut_short == "It was stopped early."


async def test_discarding_keeps_nothing_even_of_frames_under_way(room, patient, press):
    take = await room.record(patient)
    await take.deliver(take.frames[:50])
    await press("discard", take)
    assert await room.link.hear() == Forget(take.pk)
    await sync_to_async(frame_writer.store)(take.frames[50:60])
    await room.link.say(End(take.pk, 60, "stopped"))
    await abandon(take, [])
    await sweep()
    await room.connect(take)
    assert await room.link.hear() == Forget(take.pk)
    assert (await take.row.aget()).state == State.DISCARDED
    assert not await StoredFrame.objects.aexists()
    assert not await Recording.objects.aexists()


async def test_a_discard_that_comes_after_the_save_says_so(room, patient, press):
    take = await room.record(patient)
    await take.end(take.frames)
    assert "already saved" in (await press("discard", take)).text
    assert (await take.row.aget()).state == State.SAVED


@pytest.mark.parametrize("rows", [[[0.5]], [[0.0]] * 500, [[np.nan]] * 500])
async def test_a_failed_device_frees_the_recorder_however_little_it_gave(room, patient, rows):
    take = await room.record(patient)
    frames = [replace(take.frames[0], samples=np.array(rows))]
    await take.end(frames, "device", detail="The port vanished.")
    assert await take.is_stored(frames)
    cut_short = (await take.recording()).cut_short
    assert cut_short == "The recorder stopped giving a signal. The port vanished."
    await room.record(patient)


async def test_the_sweep_waits_while_the_agent_may_be_recording_or_is_still_heard(room, patient):
    take = await room.record(patient)
    await take.row.aupdate(length_s=60)
    for frame, seconds in zip(take.frames, (45, 20), strict=False):
        await take.deliver([frame])
        await take.let_pass(seconds)
        await sweep()
        assert (await take.row.aget()).state == State.OPEN


async def test_an_abandoned_recording_is_saved_as_cut_short_and_its_late_rest_completes_it(
    room, patient
):
    take = await room.record(patient)
    await abandon(take, take.frames[:40])
    await sweep()
    await sweep()
    early = await take.recording()
    assert early.cut_short.startswith("Contact with the recorder was lost.")
    assert await take.is_stored(take.frames[:40])

    await room.connect(take)
    await take.end(take.frames[40:])
    whole = await Recording.objects.aget()
    assert (whole.pk, whole.cut_short, whole.duration_s) == (early.pk, "", 5)
    assert await take.is_stored()
    assert [each.is_superseded async for each in Original.objects.order_by("file")] == [True, False]
    assert await Job.objects.acount() == 2
    assert not await StoredFrame.objects.aexists()


@pytest.mark.parametrize("before_the_cut", [0, 40])
async def test_a_rest_that_comes_in_part_is_saved_by_the_next_sweep(room, patient, before_the_cut):
    take = await room.record(patient)
    await abandon(take, take.frames[:before_the_cut])
    await sweep()
    assert (await take.row.aget()).state == (State.SAVED if before_the_cut else State.EMPTY)
    await room.connect(take)
    await abandon(take, take.frames[before_the_cut:70])
    await sweep()
    assert await take.is_stored(take.frames[:70])
    assert (await take.recording()).cut_short


async def test_a_recording_that_the_sweep_cannot_save_waits_and_holds_up_no_other(
    room, next_room, patient, next_patient, monkeypatch
):
    takes = await room.record(patient), await next_room.record(next_patient)
    for take in takes:
        await abandon(take, take.frames)
    store = originals.store

    def fail_once(*_):
        monkeypatch.setattr(originals, "store", store)
        raise OSError

    monkeypatch.setattr(originals, "store", fail_once)
    await sweep()
    assert await Recording.objects.acount() == 1
    await sweep()
    assert [await take.is_stored() for take in takes] == [True, True]


async def test_a_recording_that_the_agent_does_not_hold_is_saved_and_not_restarted(room, patient):
    take = await room.record(patient)
    await take.deliver(take.frames[:40])
    await room.link.drop()
    await room.connect()
    await room.link.drop()
    assert await take.is_stored(take.frames[:40])
    assert "no longer holds" in (await take.recording()).cut_short
    assert room.link.output_queue.empty()


async def test_a_start_that_reaches_the_agent_late_is_never_given(room, patient):
    await room.connect()
    await room.link.drop()
    long_ago = timezone.now() - timedelta(seconds=16)
    late = await room.recorder.sessions.acreate(
        patient=patient, started_by=room.user, length_s=30, started_at=long_ago
    )
    await room.connect()
    await room.link.drop()
    await late.arefresh_from_db()
    assert late.state == State.EMPTY
    assert room.link.output_queue.empty()
