"""The T wave: its kind and its bounds."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analysis.cycles.averaging import RATE_HZ
from analysis.measurement.waves.deflection import Deflection, deflections, foot, samples, smoothed
from analysis.result import TWave
from analysis.signals.arrays import Floats

SMOOTHING_S = 0.016
# Shares of the QRS complex, so that they hold without calibration. Below the first height a
# T wave is flat. Below the second size it is not there to be bounded at all.
FLAT = 0.05
ABSENT = 0.02
# A T wave is biphasic when its lesser phase reaches this share of the greater, this near to it.
# A lesser phase that comes last needs more, as a recorder's high-pass undershoots after a tall T.
BIPHASIC = (0.5, 0.65)
PHASES_APART_S = 0.2
# A peak this late, in seconds at 60 beats a minute, begins to be and then is likelier a U wave.
LATE_S = (0.37, 0.47)
LATE_MERIT = 0.35


@dataclass(frozen=True)
class FoundT:
    kind: TWave | None
    main: Deflection | None = None
    onset: int | None = None
    offset: int | None = None


def find_t_wave(
    z: Floats, qrs_offset: int, limit: int, interval_s: float, qrs_span: float
) -> FoundT:
    """Find the T wave between the QRS complex and `limit`."""
    if limit - qrs_offset < samples(0.08):
        return FoundT(None)
    smooth, speed = smoothed(z, qrs_offset, len(z) - 1, SMOOTHING_S)

    def timeliness(wave: Deflection) -> float:
        # From the end of the QRS complex, so that a wide one does not make its T wave late.
        time_s = (wave.peak - qrs_offset) / RATE_HZ / interval_s**0.5 + 0.05
        return float(np.interp(time_s, LATE_S, (1, LATE_MERIT)))

    def merit(wave: Deflection) -> float:
        return wave.sharpness * timeliness(wave)

    earliest = qrs_offset + samples(0.04)
    found = [wave for wave in deflections(smooth, qrs_offset, limit) if wave.peak > earliest]
    kind, main, phases = _classified(found, merit, qrs_span)
    if main is None or not phases:
        return FoundT(kind, main)
    # A small or second hump that is late may as well be a U wave, and would give a false long QT.
    if (kind == "biphasic" or main.height < 2 * FLAT * qrs_span) and timeliness(phases[-1]) < 1:
        return FoundT(kind, main)
    end = min(limit + samples(0.04), len(z) - 1)
    onset = foot(smooth, speed, phases[0], qrs_offset, 0.12, 0.1)
    return FoundT(kind, main, onset, foot(smooth, speed, phases[-1], end, 0.11, 0.075))


def marked_t_wave(z: Floats, onset: int, offset: int, qrs_span: float) -> FoundT:
    """Take the T wave between bounds that a reader has set."""
    if offset - onset < samples(0.04):
        return FoundT(None)
    found = deflections(smoothed(z, onset, offset, SMOOTHING_S)[0], onset, offset)
    kind, main, _ = _classified(found, lambda wave: wave.sharpness, qrs_span)
    return FoundT(kind, replace(main, stop=offset) if main else None, onset, offset)


def _classified(
    found: list[Deflection], merit: Callable[[Deflection], float], qrs_span: float
) -> tuple[TWave, Deflection | None, list[Deflection]]:
    """Return the kind, the main deflection, and the phases in order: none for an absent wave."""
    main = max(found, key=merit, default=None)
    if main is None or main.size < ABSENT * qrs_span:
        return "flat", main, []
    kind: TWave = "upright" if main.sign > 0 else "inverted"
    opposite = (
        wave
        for wave in found
        if wave.sign != main.sign and abs(wave.peak - main.peak) < samples(PHASES_APART_S)
    )
    phases = [main]
    other = max(opposite, key=merit, default=None)
    if other and merit(other) > BIPHASIC[other.peak > main.peak] * merit(main):
        kind, phases = "biphasic", sorted([main, other], key=lambda wave: wave.peak)
    if sum(wave.height for wave in phases) < FLAT * qrs_span:
        kind = "flat"
    return kind, main, phases
