"""Finding mains hum and removing it."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import signal

from analysis.cleaning.resampling import Conditioned
from analysis.signals.arrays import Floats, Mask

MAINS_HZ = (50.0, 60.0)
# The spectrum is the median over segments spread through the recording.
SEGMENT_S = 2.0
MOST_SEGMENTS = 30
# A spectral line counts as hum at this multiple of the power around it,
LEAST_CONTRAST = 6.0
# and above this share of the signal's standard deviation.
LEAST_AMPLITUDE_SHARE = 0.005
# Wide enough for a grid that is 0.1 Hz off, narrow enough not to ring after a QRS complex.
NOTCH_WIDTH_HZ = 1.5

# A line is sought from this frequency up to this share of the sampling rate.
LOWEST_LINE_HZ = 20
HIGHEST_LINE_SHARE = 0.49
# From the line's nominal frequency: its peak, its skirt, and the background that it must top.
PEAK_REACH_HZ = 0.6
SKIRT_REACH_HZ = 1.5
BACKGROUND_REACH_HZ = 5
# Above the median, so that the edge of the recorder's band does not pass for a line.
BACKGROUND_QUANTILE = 0.7
# The hum's share is of the power above this frequency, which leaves drift out.
SHARE_ABOVE_HZ = 5


@dataclass(frozen=True)
class Hum:
    mains_hz: float
    # Its share of the power above SHARE_ABOVE_HZ.
    share: float


@dataclass(frozen=True, eq=False)
class _Line:
    """Where hum would lie in the spectrum."""

    mains_hz: float
    hz: float
    peak: Mask
    skirt: Mask
    around: Mask


def remove_hum(lead: Conditioned, recorded_rate_hz: float) -> tuple[Conditioned, Hum | None]:
    """Return the lead without hum, and the hum if there was any.

    The notch has zero phase, and is not applied to a signal that does not need it.
    """
    samples, rate_hz = lead.samples, lead.rate_hz
    length = round(SEGMENT_S * rate_hz)
    count = min(MOST_SEGMENTS, 2 * len(samples) // length)
    starts = np.linspace(0, len(samples) - length, count).astype(int)
    segments = samples[starts[:, None] + np.arange(length)].astype(float)
    spectra = np.abs(np.fft.rfft(segments * np.hanning(length))) ** 2
    power = np.median(spectra, axis=0)
    least_power = (LEAST_AMPLITUDE_SHARE * np.median(segments.std(axis=1)) * length / 4) ** 2

    found = []
    for line in _lines(length, rate_hz, recorded_rate_hz):
        peak = power[line.peak].max()
        if peak > least_power and peak > LEAST_CONTRAST * _background(power[line.around]):
            samples = _notch(samples, line.hz, rate_hz)
            above = np.fft.rfftfreq(length, 1 / rate_hz) > SHARE_ABOVE_HZ
            found.append(Hum(line.mains_hz, float(power[line.skirt].sum() / power[above].sum())))
    return replace(lead, samples=samples), max(found, key=lambda hum: hum.share, default=None)


@lru_cache(maxsize=16)
def _lines(length: int, rate_hz: float, recorded_rate_hz: float) -> list[_Line]:
    lines = []
    for mains_hz in MAINS_HZ:
        for harmonic in (1, 2):
            # A slow recorder folds the line down into its own band.
            line_hz = harmonic * mains_hz
            line_hz = abs(line_hz - round(line_hz / recorded_rate_hz) * recorded_rate_hz)
            if LOWEST_LINE_HZ <= line_hz < HIGHEST_LINE_SHARE * rate_hz:
                offset_hz = np.abs(np.fft.rfftfreq(length, 1 / rate_hz) - line_hz)
                peak, skirt = offset_hz < PEAK_REACH_HZ, offset_hz < SKIRT_REACH_HZ
                around = (offset_hz > SKIRT_REACH_HZ) & (offset_hz < BACKGROUND_REACH_HZ)
                lines.append(_Line(mains_hz, line_hz, peak, skirt, around))
    return lines


def _background(power: Floats) -> float:
    """`np.quantile`, less its cost on short arrays."""
    ranks = np.arange(len(power))
    return float(np.interp(BACKGROUND_QUANTILE * ranks[-1], ranks, np.sort(power)))


def _notch(samples: Floats, line_hz: float, rate_hz: float) -> Floats:
    # The hum is carried on past both ends, so that the filter has settled when it meets them.
    length = round(rate_hz)
    phase = 2 * np.pi * line_hz / rate_hz * np.arange(-length, length)
    basis = np.column_stack([np.cos(phase), np.sin(phase)])

    def lead_in(edge: Floats) -> Floats:
        fit = np.linalg.lstsq(np.diff(basis[length:], axis=0), np.diff(edge), rcond=None)[0]
        return (edge[0] - basis[length] @ fit + basis[:length] @ fit).astype(np.float32)

    padded = [lead_in(samples[:length]), samples, lead_in(samples[: -length - 1 : -1])[::-1]]
    b, a = np.array(signal.iirnotch(line_hz, line_hz / NOTCH_WIDTH_HZ, rate_hz), np.float32)
    return signal.filtfilt(b, a, np.concatenate(padded), padlen=0)[length:-length].copy()
