"""A socket's progress through a recording: which frame comes next, and which are durable."""

from dataclasses import dataclass, field
from typing import Self

from devices.protocol import Frame, ProtocolError
from webapp.acquisition.live.models import LiveSession

# The protocol lets a device run at up to twice its nominal rate.
FASTEST_CLOCK = 2
OVERRUN_S = 5


@dataclass
class Intake:
    """Only a cache: the next socket resumes from the database."""

    group: str
    channels: int
    most_samples: float
    durable: int = 0
    accepted: int = 0
    next_sample: int = 0
    unwritten: list[Frame] = field(default_factory=list)

    @classmethod
    def resume(cls, session: LiveSession) -> Self:
        assert session.rate_hz
        most_samples = FASTEST_CLOCK * session.rate_hz * (session.length_s + OVERRUN_S)
        intake = cls(session.group, len(session.channels), most_samples)
        if last := session.frames.last():
            intake.durable = intake.accepted = last.sequence
            intake.next_sample = Frame.from_bytes(bytes(last.data)).next_sample
        return intake

    def accept(self, frame: Frame) -> bool:
        """Take the next frame. Return False for one that was taken before."""
        if frame.sequence <= self.accepted:
            return False
        if frame.sequence != self.accepted + 1:
            raise ProtocolError(f"Frame {self.accepted + 1} was skipped.")
        if frame.samples.shape[1] != self.channels:
            raise ProtocolError("The frame's channels are not those of the recording.")
        if frame.first_sample < self.next_sample:
            raise ProtocolError("The frame overlaps the one before it.")
        if frame.next_sample > self.most_samples:
            raise ProtocolError("The frame lies beyond the end of the recording.")
        self.accepted, self.next_sample = frame.sequence, frame.next_sample
        self.unwritten.append(frame)
        return True

    def mark_durable(self, sequence: int) -> None:
        self.durable = max(self.durable, sequence)
        self.unwritten = [frame for frame in self.unwritten if frame.sequence > sequence]
