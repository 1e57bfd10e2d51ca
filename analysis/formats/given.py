"""What the user said about a file, and how it combines with what the file says."""

import re
from dataclasses import dataclass, field

from analysis.recording import Channel, InputError
from analysis.signals.arrays import Floats

UNITS = ("mV", "uV", "V", "counts")

MILLIVOLTS = {"V": 1e3, "mV": 1.0, "uV": 1e-3, "nV": 1e-6}
_SPELLINGS = {
    "V": r"v|volts?|в",
    "mV": r"mv|mill?ivolts?|мв",
    "uV": r"[uµμ]v|mcv|mi[ck]rovolts?|мкв",
    "nV": r"nv|nanovolts?",
    "counts": r"counts?|adc|adu|lsb|raw|bits?",
}
# Clocks and rounded time stamps differ from the nominal rate by less than this share.
RATE_TOLERANCE = 0.01
NO_UNIT = "The file gives a signal with no unit, so its amplitudes are not measured."


def known_unit(word: str) -> str | None:
    """Return the usual spelling of a voltage unit or of raw counts."""
    word = word.strip().lower()
    return next((unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, word)), None)


@dataclass
class Given:
    """The user's answers for one reading, and the warnings which that reading collects."""

    rate_hz: float | None = None
    unit: str | None = None
    column: str | None = None
    _warnings: dict[str, None] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings)

    def warn(self, message: str) -> None:
        self._warnings[message] = None

    def rate(self, stated_hz: float | None) -> float:
        """Return the file's rate, else the user's. A rate is never assumed."""
        if stated_hz is None:
            if self.rate_hz is None:
                raise InputError(
                    "The file does not state its sampling rate. "
                    "Give the number of samples a second.",
                    needs="rate",
                )
            return float(self.rate_hz)
        if self.rate_hz and abs(self.rate_hz / stated_hz - 1) > RATE_TOLERANCE:
            self.warn(
                f"The file's own rate of {stated_hz:g} Hz was used, "
                f"not the {self.rate_hz:g} Hz given."
            )
        return stated_hz

    def channel(self, name: str, samples: Floats, rate_hz: float, stated_unit: str) -> Channel:
        """Return a channel, with voltages scaled to mV in place."""
        unit = known_unit(stated_unit) or stated_unit.strip()
        lacks_unit = not unit and self.unit is None
        if lacks_unit:
            self.warn(NO_UNIT)
        elif self.unit and unit != self.unit and unit in (*MILLIVOLTS, "counts"):
            self.warn(f"The file's own unit, {unit}, was used, not the {self.unit} given.")
        unit = unit or self.unit or "counts"
        if unit in MILLIVOLTS:
            samples *= MILLIVOLTS[unit]
            unit = "mV"
        return Channel(name, samples, rate_hz, unit, lacks_unit)
