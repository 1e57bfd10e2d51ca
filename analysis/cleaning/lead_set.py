"""All the leads of a recording, on one clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.cleaning.hum import remove_hum
from analysis.cleaning.resampling import Conditioned, condition
from analysis.recording import Channel
from analysis.result import Stretch
from analysis.signals.arrays import Floats
from analysis.signals.leads import LIMB_WEIGHTS, lead_named


@dataclass(frozen=True, eq=False)
class LeadSet:
    """The recorded leads come first, and then those that are worked out from I and II."""

    names: tuple[str, ...]
    # A row a lead.
    samples: Floats
    rate_hz: float
    missing: tuple[tuple[Stretch, ...], ...]
    recorded_count: int

    @classmethod
    def of_one(cls, name: str, lead: Conditioned) -> "LeadSet":
        return cls((name,), lead.samples[None], lead.rate_hz, (lead.missing,), 1)

    @property
    def standard(self) -> tuple[str | None, ...]:
        return tuple(map(lead_named, self.names))

    def lead(self, row: int) -> Conditioned:
        return Conditioned(self.samples[row], self.rate_hz, self.missing[row])

    def with_derived(self) -> "LeadSet":
        """Add the limb leads that are not stored. I and II must have one scale."""
        standard = [name and name.removeprefix("-") for name in self.standard]
        wanted = [name for name in LIMB_WEIGHTS if name not in standard]
        if not (wanted and "I" in standard and "II" in standard):
            return self
        rows = [standard.index("I"), standard.index("II")]
        weights = np.array([LIMB_WEIGHTS[name] for name in wanted], np.float32)
        missing = self.missing[rows[0]] + self.missing[rows[1]]
        return replace(
            self,
            names=(*self.names, *wanted),
            samples=np.vstack([self.samples, weights @ self.samples[rows]]),
            missing=(*self.missing, *[missing] * len(wanted)),
        )


def gather_leads(name: str, first: Conditioned, others: Sequence[Channel]) -> LeadSet:
    """Bring the other channels to the first one's rate and length, without their hum."""
    length, rate_hz = len(first.samples), first.rate_hz
    samples, missing = np.empty((1 + len(others), length), np.float32), [first.missing]
    samples[0] = first.samples
    for row, channel in zip(samples[1:], others, strict=True):
        lead = as_long(condition(channel), length, rate_hz)
        row[:] = remove_hum(lead, channel.rate_hz)[0].samples
        missing.append(lead.missing)
    names = (name, *(channel.name for channel in others))
    return LeadSet(names, samples, rate_hz, tuple(missing), len(names))


def as_long(lead: Conditioned, length: int, rate_hz: float) -> Conditioned:
    if (len(lead.samples), lead.rate_hz) == (length, rate_hz):
        return lead
    known = np.append(lead.samples, lead.samples[-1:] if len(lead.samples) else 0)
    samples = np.interp(np.arange(length) * lead.rate_hz / rate_hz, np.arange(len(known)), known)
    end_s, wanted_s = len(known) / lead.rate_hz, length / rate_hz
    tail = (Stretch(end_s, wanted_s, "gap"),) if end_s < wanted_s else ()
    return Conditioned(samples.astype(np.float32), rate_hz, lead.missing + tail)
