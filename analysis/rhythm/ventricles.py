"""Ventricular tachycardia, flutter and fibrillation, from the trace: beats may not show in them."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from analysis.cleaning.lead_set import LeadSet
from analysis.result import Episode, Stretch
from analysis.signals.beat_series import Beats

# Ventricular flutter and fibrillation put most of their power in this band.
FLUTTER_BAND_HZ = (2.5, 9.0)
FLUTTER_SHARE = 0.75
FLUTTER_S = 3.0
# The lowest bins of the spectrum hold drift, and do not count.
DRIFT_BINS = 3


@dataclass(frozen=True)
class Oscillations:
    # Of the kinds ventricular_fibrillation and ventricular_tachycardia, in order and apart.
    episodes: tuple[Episode, ...] = ()
    # Start and end of stretches that may be one, or movement.
    doubtful_s: tuple[tuple[float, float], ...] = ()


def find_oscillations(
    leads: LeadSet, beats: Beats, rejected: tuple[Stretch, ...], *, calibrated: bool
) -> Oscillations:
    """`leads` are without hum, but keep their drift. There may be no beats at all."""
    rate_hz, samples = beats.rate_hz, leads.samples[0]
    length = round(FLUTTER_S * rate_hz)
    frequency_hz = np.fft.rfftfreq(length, 1 / rate_hz)
    in_band = (frequency_hz >= FLUTTER_BAND_HZ[0]) & (frequency_hz <= FLUTTER_BAND_HZ[1])
    spans_s = [(s.start_s, s.end_s) for s in rejected if s.cause in ("noise", "flat")]
    pause = beats.usable & (beats.room_s > FLUTTER_S)
    spans_s += zip(beats.time_s[pause], (beats.time_s + beats.room_s)[pause], strict=True)
    doubtful_s = []
    for start_s, end_s in sorted(spans_s):
        part = samples[round(start_s * rate_hz) : round(end_s * rate_hz)]
        if len(part) < length:
            continue
        pieces = np.lib.stride_tricks.sliding_window_view(part, length)[:: length // 2]
        power = np.abs(np.fft.rfft(signal.detrend(pieces) * np.hanning(length))) ** 2
        found = power[:, in_band].sum(axis=1) > FLUTTER_SHARE * power[:, DRIFT_BINS:].sum(axis=1)
        if found.any():
            at_s = start_s + np.flatnonzero(found) * FLUTTER_S / 2
            doubtful_s.append((float(at_s[0]), float(at_s[-1] + FLUTTER_S)))
    return Oscillations(doubtful_s=tuple(doubtful_s))
