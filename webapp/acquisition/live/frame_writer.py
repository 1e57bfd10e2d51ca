"""Making frames durable. One commit serves every recorder of this process."""

import asyncio
from collections.abc import Sequence
from weakref import WeakKeyDictionary

from django.db import transaction
from django.utils import timezone

from devices.protocol import Frame
from webapp.acquisition.live.database import in_database
from webapp.acquisition.live.models import LiveSession, StoredFrame

# Viewers get a frame before it is stored, so this delays only the ack.
GATHER_S = 0.2

_gathering: WeakKeyDictionary[asyncio.AbstractEventLoop, tuple[list[Frame], asyncio.Task[None]]]
_gathering = WeakKeyDictionary()


async def write(frames: Sequence[Frame]) -> None:
    """Return once the frames are on the disk, and raise if they are not."""
    loop = asyncio.get_running_loop()
    if loop not in _gathering:
        _gathering[loop] = [], loop.create_task(_commit_soon(loop))
    batch, commit = _gathering[loop]
    batch.extend(frames)
    # A socket that closes must not cancel the others' commit.
    await asyncio.shield(commit)


async def _commit_soon(loop: asyncio.AbstractEventLoop) -> None:
    await asyncio.sleep(GATHER_S)
    batch, _ = _gathering.pop(loop)
    await in_database(store)(batch)


@transaction.atomic
def store(frames: Sequence[Frame]) -> None:
    awaited = LiveSession.objects.filter(pk__in={f.recording for f in frames}, awaits_agent=True)
    # First, because it locks the rows: none is closed or discarded under the insert.
    awaited.update(heard_at=timezone.now(), has_new_frames=True)
    wanted = set(awaited.values_list("pk", flat=True))
    rows = [
        StoredFrame(session_id=frame.recording, sequence=frame.sequence, data=frame.to_bytes())
        for frame in frames
        if frame.recording in wanted
    ]
    # An agent's old socket, perhaps in another process, may have stored the same frame.
    StoredFrame.objects.bulk_create(rows, ignore_conflicts=True)
