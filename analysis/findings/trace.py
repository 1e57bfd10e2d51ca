"""What the trace itself shows, apart from its cycles: pacing, clipping, fast oscillation."""

from collections.abc import Iterator

import numpy as np
from scipy import signal

from analysis.findings.catalogue import finding
from analysis.recording import Channel
from analysis.result import Finding, Stretch
from analysis.signals.arrays import Floats, Mask
from analysis.signals.beat_series import Beats

# Clipping is judged on a spread of the beats, and not on fewer than the second count.
MOST_BEATS = 40
FEWEST_BEATS = 3

# A recording is called paced from this share of paced beats.
PACED_SHARE = 0.25

# A peak is clipped when it stays at the recording's extreme for this long.
CLIPPED_S = 0.008
# That is sought within this time of the beat, and reported from this share of the beats on.
QRS_REACH_S = 0.06
CLIPPED_BEATS_SHARE = 0.25
# Where every wave points one way the baseline is an extreme too. A clipped level lies this share
# of the span from it.
CLIPPED_HEIGHT_SHARE = 0.1

# Ventricular flutter and fibrillation put most of their power in this band.
FLUTTER_BAND_HZ = (2.5, 9.0)
FLUTTER_SHARE = 0.75
FLUTTER_S = 3.0
# The lowest bins of the spectrum hold drift, and do not count.
DRIFT_BINS = 3
# An oscillation below this share of the QRS complex is not reported.
FLUTTER_HEIGHT_SHARE = 0.2


def _around_beats(channel: Channel, time_s: Floats, before_s: float, after_s: float) -> Floats:
    """Return the recorded samples around some of the beats, a row a beat."""
    at = np.rint(time_s[:: len(time_s) // MOST_BEATS + 1] * channel.rate_hz).astype(np.int64)
    offsets = np.arange(-round(before_s * channel.rate_hz), round(after_s * channel.rate_hz) + 1)
    rows = np.asarray(channel.samples).take(at[:, None] + offsets, mode="clip").astype(float)
    return rows[np.isfinite(rows).all(axis=1)]


def pacing(paced: Mask, beats: Beats) -> Iterator[Finding]:
    if paced.sum() > PACED_SHARE * beats.usable.sum():
        yield finding("paced")


def clipping(channel: Channel, time_s: Floats) -> Iterator[Finding]:
    rows = _around_beats(channel, time_s, QRS_REACH_S, QRS_REACH_S)
    if len(rows) < FEWEST_BEATS:
        return
    least = max(2, round(CLIPPED_S * channel.rate_hz))
    middle = np.median(rows)
    for rail in (rows.max(), rows.min()):
        far = abs(rail - middle) > CLIPPED_HEIGHT_SHARE * np.ptp(rows)
        if far and np.mean((rows == rail).sum(axis=1) >= least) >= CLIPPED_BEATS_SHARE:
            yield finding("clipped")
            return


def fast_oscillation(
    samples: Floats, beats: Beats, rejected: tuple[Stretch, ...], qrs_span: float
) -> Iterator[Finding]:
    """A stretch without clear beats may be the most dangerous rhythm of all, and not noise."""
    rate_hz = beats.rate_hz
    length = round(FLUTTER_S * rate_hz)
    frequency_hz = np.fft.rfftfreq(length, 1 / rate_hz)
    in_band = (frequency_hz >= FLUTTER_BAND_HZ[0]) & (frequency_hz <= FLUTTER_BAND_HZ[1])
    spans_s = [
        (stretch.start_s, stretch.end_s)
        for stretch in rejected
        if stretch.cause in ("noise", "flat")
    ]
    pause = beats.usable & (beats.room_s > FLUTTER_S)
    spans_s += zip(beats.time_s[pause], (beats.time_s + beats.room_s)[pause], strict=True)
    for start_s, end_s in sorted(spans_s):
        part = samples[round(start_s * rate_hz) : round(end_s * rate_hz)]
        if len(part) < length:
            continue
        pieces = np.lib.stride_tricks.sliding_window_view(part, length)[:: length // 2]
        power = np.abs(np.fft.rfft(signal.detrend(np.nan_to_num(pieces)) * np.hanning(length))) ** 2
        narrow = power[:, in_band].sum(axis=1) > FLUTTER_SHARE * power[:, DRIFT_BINS:].sum(axis=1)
        found = narrow & (np.ptp(pieces, axis=1) > FLUTTER_HEIGHT_SHARE * qrs_span)
        if found.any():
            at_s = start_s + np.flatnonzero(found) * FLUTTER_S / 2
            yield finding("fast_oscillation", start_s=at_s[0], end_s=at_s[-1] + FLUTTER_S)
            return
