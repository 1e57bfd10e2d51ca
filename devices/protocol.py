"""The messages between the agent and the server. docs/protocol.md gives the sequence."""

import json
import struct
from dataclasses import asdict, dataclass
from enum import IntEnum
from typing import Annotated, Literal, Self, TypeAlias
from uuid import UUID

import numpy as np
from pydantic import BeforeValidator, Field, StrictBool, StrictInt, TypeAdapter, ValidationError

from analysis.signals.arrays import Floats

VERSION = 1
PAIR_PATH = "/agent/pair"
SOCKET_PATH = "/agent/socket"

# The server's cost is per frame, so with shorter frames it could serve fewer recorders.
FRAME_S = 0.1
MAX_MESSAGE_BYTES = 65_536
MAX_CHANNELS = 32
MAX_RATE_HZ = 4_000
MAX_LENGTH_S = 3_600
MAX_SPOOLED = 200
MAX_TEXT = 300
MAX_NAME = 64
# The agent has at most this many frames of a recording under way without an ack.
WINDOW_FRAMES = 200
# The agent sends half of this at most, also while it catches up.
MAX_MESSAGES_PER_S = 1_000


def _printable(value: object) -> object:
    """A database refuses a NUL or half a surrogate pair, and a terminal obeys an escape."""
    if not isinstance(value, str):
        return value
    return "".join(letter if letter.isprintable() else " " for letter in value)


Text: TypeAlias = Annotated[str, Field(max_length=MAX_TEXT), BeforeValidator(_printable)]
Name: TypeAlias = Annotated[
    str, Field(min_length=1, max_length=MAX_NAME), BeforeValidator(_printable)
]
Count: TypeAlias = Annotated[int, Field(strict=True, ge=0, le=2**32 - 1)]
Rate: TypeAlias = Annotated[float, Field(strict=True, ge=1, le=MAX_RATE_HZ)]
Reason: TypeAlias = Literal["complete", "stopped", "device", "interrupted", "disk", "busy"]


class Close(IntEnum):
    """Why the server closes a socket."""

    MALFORMED = 4400
    UNAUTHORISED = 4401
    REPLACED = 4409
    TOO_LARGE = 4413
    UNSUPPORTED_VERSION = 4426
    TOO_FAST = 4429
    UNAVAILABLE = 4503


class ProtocolError(ValueError):
    """A message breaks the protocol. The text fits a close frame and quotes none of the input."""

    def __init__(self, reason: str, code: Close = Close.MALFORMED) -> None:
        super().__init__(reason)
        self.code = code


@dataclass(frozen=True)
class Signal:
    name: Name
    # "mV" for a calibrated voltage, "counts" with no calibration, else the device's own word.
    unit: Name
    # As in `analysis.Channel`.
    high_pass_hz: Annotated[float, Field(strict=True, ge=0, le=MAX_RATE_HZ)] | None = None
    has_unknown_filter: StrictBool = False


@dataclass(frozen=True)
class Hello:
    agent_version: Name
    driver: Name
    device: Text
    channels: Annotated[tuple[Signal, ...], Field(min_length=1, max_length=MAX_CHANNELS)]
    rate_hz: Rate
    # Every recording that the agent has started and not yet been told to forget.
    spooled: Annotated[tuple[UUID, ...], Field(max_length=MAX_SPOOLED)] = ()
    protocol: StrictInt = VERSION


@dataclass(frozen=True)
class Status:
    """The recorder's state now. It holds until the next one."""

    lead_off: StrictBool = False
    # Why the device gives no signal, in words for the user; empty when all is well.
    trouble: Text = ""


@dataclass(frozen=True)
class End:
    recording: UUID
    # 0 when the recording has no frames.
    last_sequence: Count
    reason: Reason
    # As measured. None when the nominal rate is the best that is known.
    rate_hz: Rate | None = None
    lost_samples: Count = 0
    detail: Text = ""


@dataclass(frozen=True)
class Start:
    recording: UUID
    length_s: Annotated[float, Field(strict=True, ge=0.1, le=MAX_LENGTH_S)]


@dataclass(frozen=True)
class Stop:
    recording: UUID


@dataclass(frozen=True)
class Ack:
    """Every frame up to and including this one is on the server's disk."""

    recording: UUID
    sequence: Count


@dataclass(frozen=True)
class Forget:
    """The server has closed the recording and wants no more of it."""

    recording: UUID


@dataclass(frozen=True)
class Closing:
    """Why the server is about to close the socket. Not every server puts it in the close frame."""

    reason: Text


# Version, channels, rows, recording, sequence, first sample.
_HEADER = struct.Struct("<BBH16sII")
MAX_FRAME_VALUES = (MAX_MESSAGE_BYTES - _HEADER.size) // 4


@dataclass(frozen=True, eq=False)
class Frame:
    recording: UUID
    # Counts from 1 and never skips.
    sequence: int
    # Counts from 0, and skips the samples that the device lost.
    first_sample: int
    # One row an instant and one column a channel. NaN is an instant with no reading.
    samples: Floats

    @property
    def next_sample(self) -> int:
        return self.first_sample + len(self.samples)

    def to_bytes(self) -> bytes:
        rows, channels = self.samples.shape
        place = (self.recording.bytes, self.sequence, self.first_sample)
        return _HEADER.pack(VERSION, channels, rows, *place) + self.samples.astype("<f4").tobytes()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        if len(data) < _HEADER.size:
            raise ProtocolError("The frame is shorter than its header.")
        version, channels, rows, recording, sequence, first_sample = _HEADER.unpack_from(data)
        if version != VERSION:
            raise ProtocolError(f"The frame is not of protocol {VERSION}.")
        if not (rows and sequence and 1 <= channels <= MAX_CHANNELS):
            raise ProtocolError("The frame's rows, channels or sequence are out of range.")
        if len(data) != _HEADER.size + 4 * rows * channels:
            raise ProtocolError("The frame's size disagrees with its header.")
        samples = np.frombuffer(data, "<f4", offset=_HEADER.size).reshape(rows, channels)
        if np.isinf(samples).any():
            raise ProtocolError("The frame holds an infinite sample.")
        return cls(UUID(bytes=recording), sequence, first_sample, samples)


Message: TypeAlias = Hello | Status | End | Start | Stop | Ack | Forget | Closing | Frame
# They ignore unknown keys, so that a later release may add some.
_ADAPTERS: dict[str, TypeAdapter[Message]] = {
    kind.__name__.lower(): TypeAdapter(kind)
    for kind in (Hello, Status, End, Start, Stop, Ack, Forget, Closing)
}


def encode(message: Message) -> str | bytes:
    """Return bytes for a frame, and JSON for any other message."""
    if isinstance(message, Frame):
        return message.to_bytes()
    fields: dict[str, object] = {"type": type(message).__name__.lower()} | asdict(message)
    if isinstance(message, Hello):
        # What is not declared is left out, so that such a hello is the same in every release.
        fields["channels"] = [
            {key: value for key, value in each.items() if value is not None and value is not False}
            for each in map(asdict, message.channels)
        ]
    return json.dumps(fields, default=str, allow_nan=False)


def decode(data: str | bytes) -> Message | None:
    """Return the message, or None for a type that a later release has added."""
    if len(data.encode() if isinstance(data, str) else data) > MAX_MESSAGE_BYTES:
        raise ProtocolError(f"The message is over {MAX_MESSAGE_BYTES} bytes.", Close.TOO_LARGE)
    if isinstance(data, bytes):
        return Frame.from_bytes(data)
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        raise ProtocolError("The message is not JSON.") from None
    if not isinstance(fields, dict) or not isinstance(fields.get("type"), str):
        raise ProtocolError("The message has no type.")
    if fields["type"] == "hello" and fields.get("protocol") != VERSION:
        raise ProtocolError(f"The server speaks protocol {VERSION}.", Close.UNSUPPORTED_VERSION)
    if fields["type"] not in _ADAPTERS:
        return None
    try:
        return _ADAPTERS[fields["type"]].validate_python(fields)
    except ValidationError as error:
        raise ProtocolError(_first_fault(fields["type"], error)) from None


def _first_fault(message_type: str, error: ValidationError) -> str:
    """Name the field. Pydantic's own text may quote the input, and outgrow a close frame."""
    fault = error.errors()[0]
    field = ".".join([message_type, *(part for part in fault["loc"] if isinstance(part, str))])
    for bound, limit in fault.get("ctx", {}).items():
        if bound in ("ge", "le", "min_length", "max_length"):
            return f"{field} is outside its limit of {limit:.10g}."
    wording = {
        "missing": "is missing",
        "dataclass_type": "must be an object",
        "uuid_parsing": "is not a UUID",
    }
    return f"{field} {wording.get(fault['type'], 'has a wrong type or value')}."
