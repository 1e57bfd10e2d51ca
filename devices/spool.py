"""One recording on the agent's disk, kept until the server sends Forget."""

import logging
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from uuid import UUID

from devices.protocol import End, Frame, Hello, Message, Reason, decode, encode

log = logging.getLogger(__name__)
SUFFIX = ".spool"
# Before each message: its size, its CRC-32, and whether it is text.
_RECORD = struct.Struct("<II?")


class Spool:
    """An append-only file of protocol messages. A torn last one is ignored."""

    def __init__(self, folder: Path, recording: UUID) -> None:
        self.recording = recording
        self.path = folder / f"{recording}{SUFFIX}"
        self.hello: Hello | None = None
        self.end: End | None = None
        self.acknowledged = 0
        self.next_sample = 0
        self._rows = 0
        self._offsets: list[int] = []
        self._size = 0

    @property
    def last_sequence(self) -> int:
        return len(self._offsets)

    def append(self, message: Hello | Frame | End) -> None:
        """Once this returns, the message survives a crash; after `sync`, a power cut too."""
        encoded = encode(message)
        data = encoded.encode() if isinstance(encoded, str) else encoded
        with self.path.open("ab") as file:
            file.write(_RECORD.pack(len(data), zlib.crc32(data), isinstance(encoded, str)) + data)
        self._index(message, _RECORD.size + len(data))

    def sync(self) -> None:
        # A Forget from the server may have deleted the file meanwhile.
        with suppress(FileNotFoundError), self.path.open("r+b") as file:
            os.fsync(file.fileno())

    def ending(self, reason: Reason, rate_hz: float | None, detail: str = "") -> End:
        lost = self.next_sample - self._rows
        return End(self.recording, self.last_sequence, reason, rate_hz, lost, detail)

    def frame(self, sequence: int) -> Frame:
        message, _ = next(self._read(self._offsets[sequence - 1]), (None, 0))
        if not isinstance(message, Frame):
            raise OSError(f"frame {sequence} of {self.path.name} is damaged")
        return message

    def _index(self, message: Message | None, size: int) -> None:
        if isinstance(message, Frame):
            self._offsets.append(self._size)
            self._rows += len(message.samples)
            self.next_sample = message.next_sample
        elif isinstance(message, Hello):
            self.hello = message
        self._size += size

    def _read(self, offset: int) -> Iterator[tuple[Message | None, int]]:
        with self.path.open("rb") as file:
            file.seek(offset)
            while len(header := file.read(_RECORD.size)) == _RECORD.size:
                size, checksum, is_text = _RECORD.unpack(header)
                data = file.read(min(size, 2**20))
                if not data or zlib.crc32(data) != checksum:
                    return
                yield decode(data.decode() if is_text else data), _RECORD.size + size

    def recover(self) -> None:
        """Read what an earlier process left. Unless it ended the recording, it was cut short."""
        last = self.ending("interrupted", None)
        for message, size in self._read(0):
            self._index(message, size)
            if isinstance(message, End):
                last = message
        self.end = self.ending(last.reason, last.rate_hz, last.detail)


def recover_all(folder: Path) -> list[Spool]:
    spools = []
    for path in sorted(folder.glob(f"*{SUFFIX}")):
        try:
            spool = Spool(folder, UUID(path.stem))
            spool.recover()
        except (OSError, ValueError) as error:
            log.warning("%s cannot be read, and is left where it is: %s", path, error)
        else:
            spools.append(spool)
    return spools
