"""The agent's end of the bridge, as docs/protocol.md describes it."""

import asyncio
import time
from uuid import UUID

from devices import protocol
from devices.protocol import Ack, Close, End, Forget, Frame, Hello, ProtocolError, Status
from webapp.acquisition.live import agent_commands, closing, frame_writer
from webapp.acquisition.live.database import in_database
from webapp.acquisition.live.intake import Intake
from webapp.acquisition.live.sockets.base import Event, Socket
from webapp.acquisition.recorders import presence
from webapp.acquisition.recorders.models import CONTACT_INTERVAL, Recorder
from webapp.acquisition.recorders.tokens import recorder_for_token

REVOKED = Close.UNAUTHORISED, "The recorder's token was revoked."
REPLACED = Close.REPLACED, "Another agent connected with this token."


class AgentSocket(Socket):
    recorder: Recorder

    def __init__(self) -> None:
        super().__init__()
        self._token = ""
        self._hello: Hello | None = None
        self._status = Status()
        self._intakes: dict[UUID, Intake] = {}
        self._has_frames = asyncio.Event()
        self._writing, self._commands_lock = asyncio.Lock(), asyncio.Lock()
        self._second, self._messages = 0, 0

    async def connect(self) -> None:
        self._token = self.header(b"authorization").removeprefix("Bearer ")
        if (recorder := await in_database(recorder_for_token)(self._token)) is None:
            await self.close()
            return
        self.recorder = recorder
        await self.join(recorder.group)
        await self.accept()
        self.run_in_background([self._keep_writing, self._keep_contact])

    async def disconnect(self, code: int) -> None:
        if self._hello:
            await in_database(presence.note_disconnect)(self.recorder, self.channel_name)
            # The agent may never be back to send these again.
            await self._write()

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        self._count_message()
        match protocol.decode((text_data or "") if bytes_data is None else bytes_data):
            case Hello() as hello:
                await self._greet(hello)
            case _ if self._hello is None:
                raise ProtocolError("The first message must be hello.")
            case Frame() as frame:
                await self._take(frame, bytes_data)
            case Status() as status if status != self._status:
                self._status = status
                note_trouble = in_database(presence.note_trouble)
                await note_trouble(self.recorder, self.channel_name, status.trouble)
                await in_database(agent_commands.note_status)(self.recorder, status)
            case End() as end:
                await self._finish(end)

    async def changed(self, _: Event | None = None) -> None:
        async with self._commands_lock:
            if self._hello:
                agent = self._hello, self._status, list(self._intakes)
                await self._send_commands(
                    await in_database(agent_commands.current)(self.recorder, *agent)
                )

    async def revoked(self, _: Event) -> None:
        await self.hang_up(*REVOKED)

    async def greeted(self, event: Event) -> None:
        if self._hello and event["channel"] != self.channel_name:
            await self._note_contact()

    def _count_message(self) -> None:
        second = int(time.monotonic())
        self._messages = self._messages + 1 if second == self._second else 1
        self._second = second
        if self._messages > protocol.MAX_MESSAGES_PER_S:
            raise ProtocolError("Messages come too fast.", Close.TOO_FAST)

    async def _greet(self, hello: Hello) -> None:
        async with self._commands_lock:
            if not await in_database(presence.note_hello)(self.recorder, self.channel_name, hello):
                await self.hang_up(*REVOKED)
                return
            self._hello, self._status = hello, Status()
            greeted = {"type": "greeted", "channel": self.channel_name}
            await self.channel_layer.group_send(self.recorder.group, greeted)
            await self._write()
            await self._send_commands(
                await in_database(agent_commands.on_hello)(self.recorder, hello)
            )
        await self.changed()

    async def _send_commands(self, commands: agent_commands.Commands) -> None:
        self._intakes |= commands.intakes
        for message in commands.messages:
            if isinstance(message, Forget):
                self._intakes.pop(message.recording, None)
            await self._say(message)

    async def _take(self, frame: Frame, data: bytes | None) -> None:
        # With no intake, it is not this recorder's recording, or was discarded a moment ago.
        if (intake := self._intakes.get(frame.recording)) is None:
            return
        if intake.accept(frame):
            self._has_frames.set()
            relayed = {"type": "frame", "sequence": frame.sequence, "data": data}
            await self.channel_layer.group_send(intake.group, relayed)
        else:
            await self._say(Ack(frame.recording, intake.durable))

    async def _finish(self, end: End) -> None:
        if (intake := self._intakes.get(end.recording)) is None:
            return
        if end.last_sequence > intake.accepted:
            raise ProtocolError(f"The recording ended before frame {intake.accepted + 1} came.")
        await self._write()
        await in_database(closing.finish)(end)
        await self.changed()

    async def _write(self) -> None:
        async with self._writing:
            frames = {pk: list(each.unwritten) for pk, each in self._intakes.items()}
            if not any(frames.values()):
                return
            await frame_writer.write([frame for some in frames.values() for frame in some])
            for pk, written in frames.items():
                if written and (intake := self._intakes.get(pk)):
                    intake.mark_durable(written[-1].sequence)
                    await self._say(Ack(pk, intake.durable))

    async def _keep_writing(self) -> None:
        while await self._has_frames.wait():
            self._has_frames.clear()
            await self._write()

    async def _keep_contact(self) -> None:
        """Also makes up for any event that the channel layer lost."""
        while not self.is_closed:
            await asyncio.sleep(CONTACT_INTERVAL.total_seconds())
            if self._hello and await self._note_contact():
                await self.changed()

    async def _note_contact(self) -> bool:
        if await in_database(presence.note_contact)(self.recorder, self.channel_name):
            return True
        is_valid = await in_database(recorder_for_token)(self._token)
        await self.hang_up(*(REPLACED if is_valid else REVOKED))
        return False

    async def _say(self, message: protocol.Message) -> None:
        await self.send(str(protocol.encode(message)))
