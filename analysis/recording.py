"""A recording as it was read, before any processing."""

from dataclasses import dataclass, field
from datetime import date, datetime

from analysis.signals.arrays import Floats


def without_nul(text: str) -> str:
    """Return a file's text in a form that PostgreSQL can store."""
    return text.replace("\0", "")


class InputError(ValueError):
    """The input cannot be used. The message names the cause and is fit to show to a user."""

    def __init__(
        self, message: str, *, needs: str | None = None, choices: tuple[str, ...] = ()
    ) -> None:
        super().__init__(without_nul(message))
        # The option that settles it ("rate", "unit", "lead" or "column"), for a form or a flag.
        self.needs = needs
        # The values that the option may take, where the file tells.
        self.choices = choices


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal. A missing sample is NaN, so that time stays true across a gap."""

    name: str
    samples: Floats
    rate_hz: float
    # "mV" for any calibrated voltage, "counts" with no calibration, else the file's own word.
    unit: str = "mV"
    # It is in counts only because neither the file nor its reader named a unit.
    lacks_unit: bool = False
    # The cut-off of the recorder's own high-pass filter, where the file or the driver tells.
    high_pass_hz: float | None = None
    # That filter is adaptive or of a secret design, so nothing can undo it.
    has_unknown_filter: bool = False

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz

    @property
    def calibrated(self) -> bool:
        return self.unit == "mV"


@dataclass(frozen=True, repr=False)
class Person:
    """Whom a file says that it is of. It has no repr, so that it cannot slip into a log."""

    identifier: str | None = None
    # Holds the whole name where the file does not split it.
    family_name: str | None = None
    given_name: str | None = None
    birth_date: date | None = None
    # "female", "male" or "other".
    sex: str | None = None
    # At the recording, where the file gives an age in place of a date of birth.
    age_years: float | None = None


@dataclass(frozen=True)
class Machine:
    """What the recording machine itself said and measured. It has no part in our verdict."""

    statements: tuple[str, ...] = ()
    # A statement speaks of something that cannot wait, such as an acute infarction.
    is_acute: bool = False
    # Under the names of our own results: heart_rate_bpm, pr_ms, qrs_ms, qt_ms and qtc_ms; and
    # p_axis_deg, qrs_axis_deg and t_axis_deg. Only those that the file gives.
    measurements: dict[str, float] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, eq=False)
class Recording:
    """Synchronous channels, with what the file says about them."""

    channels: tuple[Channel, ...]
    file: str | None = None
    format: str | None = None
    # Naive when the file gives a wall-clock time and no zone.
    recorded_at: datetime | None = None
    device: str | None = None
    # What was wrong with the file but did not stop the reading.
    warnings: tuple[str, ...] = ()
    person: Person | None = field(default=None, repr=False)
    machine: Machine | None = None

    @property
    def leads(self) -> tuple[str, ...]:
        return tuple(channel.name for channel in self.channels)

    @property
    def duration_s(self) -> float:
        return max((channel.duration_s for channel in self.channels), default=0.0)
