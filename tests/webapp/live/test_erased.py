from asgiref.sync import sync_to_async

from devices.protocol import Forget
from webapp.acquisition.live import frame_writer
from webapp.acquisition.live.models import StoredFrame
from webapp.ecg.recordings.models import Recording
from webapp.operations.privacy.erasing.services import erase


async def test_erasing_a_person_makes_the_agent_forget_their_recording(room, patient, next_patient):
    take = await room.record(patient)
    await take.deliver(take.frames[:50])
    await sync_to_async(erase)(room.user, patient.pk)
    assert await room.link.hear() == Forget(take.pk)
    await sync_to_async(frame_writer.store)(take.frames[50:60])
    # An agent that was out of reach is told when it returns.
    await room.connect(take)
    assert await room.link.hear() == Forget(take.pk)
    assert not await StoredFrame.objects.aexists()
    assert not await Recording.objects.aexists()
    await room.record(next_patient)
