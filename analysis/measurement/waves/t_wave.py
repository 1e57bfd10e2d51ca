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
FLAT_QRS_SHARE = 0.05
ABSENT_QRS_SHARE = 0.02
# A T wave is biphasic when its lesser phase reaches this share of the greater, this near to it.
# A lesser phase that comes last needs more, as a recorder's high-pass undershoots after a tall T.
BIPHASIC_SHARE = (0.5, 0.65)
PHASES_APART_S = 0.2
# Phases this near share one limb. The lesser then counts by its whole height: one that leads out
# of a sunken ST segment, or into a U wave, hardly stands out from it.
JOINED_PHASES_S = 0.13
# A late peak may be a U wave: between these times, at 60 beats a minute, its weight falls.
LATE_S = (0.37, 0.47)
LATE_WEIGHT = 0.35

# Lateness counts from the end of the QRS complex, so that a wide one does not make its T wave
# late. This stands for the time from the beat to that end.
USUAL_QRS_END_S = 0.05
# No T wave is sought in less room than this, or between a reader's bounds closer than this.
SHORTEST_SEARCH_S = 0.08
SHORTEST_MARKED_S = 0.04
# The peak lies at least this long after the QRS complex; the end at most this long past the search.
EARLIEST_PEAK_S = 0.04
END_MARGIN_S = 0.04
# A late wave below this share of the QRS complex is given no bounds.
SMALL_QRS_SHARE = 0.1
# Nor is a flat or biphasic wave that ends later than this, at 60 beats a minute.
LATE_END_S = 0.45
# Nor one that stands out by less than this multiple of the noise, or is a mere ripple on a shifted
# ST segment: as good as flat, and under this share of its own height.
LEAST_OVER_NOISE = 2.5
LEAST_SHARP_SHARE = 0.3
# For `foot`: how far from the peak each limb is steepest, and how far beyond that it may end.
LEADING_LIMB_S = 0.12
ONSET_REACH_S = 0.1
TRAILING_LIMB_S = 0.11
OFFSET_REACH_S = 0.075


@dataclass(frozen=True)
class FoundT:
    kind: TWave | None
    main: Deflection | None = None
    onset: int | None = None
    offset: int | None = None


def find_t_wave(
    z: Floats, error: Floats, qrs_offset: int, limit: int, interval_s: float, qrs_span: float
) -> FoundT:
    """Find the T wave between the QRS complex and `limit`. Doubtful bounds are not given."""
    if limit - qrs_offset < samples(SHORTEST_SEARCH_S):
        return FoundT(None)
    smooth, speed = smoothed(z, qrs_offset, len(z) - 1, SMOOTHING_S)

    def corrected_s(index: int) -> float:
        return float((index - qrs_offset) / RATE_HZ / interval_s**0.5 + USUAL_QRS_END_S)

    def score(wave: Deflection) -> float:
        return wave.sharpness * float(np.interp(corrected_s(wave.peak), LATE_S, (1, LATE_WEIGHT)))

    earliest = qrs_offset + samples(EARLIEST_PEAK_S)
    found = [wave for wave in deflections(smooth, qrs_offset, limit) if wave.peak > earliest]
    kind, main, phases = _classified(found, score, qrs_span)
    if main is None or not phases:
        return FoundT(kind, main)
    last, end = phases[-1], min(limit + samples(END_MARGIN_S), len(z) - 1)
    onset = foot(smooth, speed, phases[0], qrs_offset, LEADING_LIMB_S, ONSET_REACH_S)
    offset = foot(smooth, speed, last, end, TRAILING_LIMB_S, OFFSET_REACH_S)
    # A small or second hump that is late may as well be a U wave, and would give a false long QT.
    is_minor = kind == "biphasic" or main.height < SMALL_QRS_SHARE * qrs_span
    may_be_u = (is_minor and corrected_s(last.peak) > LATE_S[0]) or (
        kind in ("flat", "biphasic") and corrected_s(offset) > LATE_END_S
    )
    noise = smoothed(error, qrs_offset, len(z) - 1, SMOOTHING_S)[0][qrs_offset:].std()
    ripple = min(LEAST_SHARP_SHARE * main.height, FLAT_QRS_SHARE * qrs_span)
    if may_be_u or main.sharpness < max(LEAST_OVER_NOISE * noise, ripple):
        return FoundT(kind, main)
    return FoundT(kind, main, onset, offset)


def marked_t_wave(z: Floats, onset: int, offset: int, qrs_span: float) -> FoundT:
    """Take the T wave between bounds that a reader has set."""
    if offset - onset < samples(SHORTEST_MARKED_S):
        return FoundT(None)
    found = deflections(smoothed(z, onset, offset, SMOOTHING_S)[0], onset, offset)
    kind, main, _ = _classified(found, lambda wave: wave.sharpness, qrs_span)
    return FoundT(kind, replace(main, stop=offset) if main else None, onset, offset)


def _classified(
    found: list[Deflection], score: Callable[[Deflection], float], qrs_span: float
) -> tuple[TWave, Deflection | None, list[Deflection]]:
    """Return the kind, the main deflection, and the phases in order: none for an absent wave."""
    main = max(found, key=score, default=None)
    if main is None or main.size < ABSENT_QRS_SHARE * qrs_span:
        return "flat", main, []
    kind: TWave = "upright" if main.sign > 0 else "inverted"
    opposite = (
        wave
        for wave in found
        if wave.sign != main.sign and abs(wave.peak - main.peak) < samples(PHASES_APART_S)
    )
    phases = [main]
    other = max(opposite, key=score, default=None)
    if other:
        share = score(other) / score(main)
        if abs(other.peak - main.peak) < samples(JOINED_PHASES_S):
            share = max(share, other.height / main.sharpness)
        if share > BIPHASIC_SHARE[other.peak > main.peak]:
            kind, phases = "biphasic", sorted([main, other], key=lambda wave: wave.peak)
    if sum(wave.height for wave in phases) < FLAT_QRS_SHARE * qrs_span:
        kind = "flat"
    return kind, main, phases
