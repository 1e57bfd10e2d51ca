"""What the trace itself shows, apart from its cycles: pacing, clipping, fast oscillation."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage, signal

from analysis.findings.context import clock
from analysis.recording import Channel
from analysis.result import Finding, Stretch
from analysis.signals.arrays import Floats
from analysis.signals.beat_series import Beats

MOST_BEATS = 40
# A pacing spike is narrower than any wave; a slower recorder smears it into one.
SPIKE_WIDTH_S = 0.005
LEAST_RATE_FOR_SPIKES_HZ = 240.0
SPIKE_HEIGHT = 0.25
SPIKE_JITTER_S = 0.008
# A peak is clipped when it stays at the recording's extreme for this long.
CLIPPED_S = 0.008
# Ventricular flutter and fibrillation put most of their power in this band.
FLUTTER_BAND_HZ = (2.5, 9.0)
FLUTTER_SHARE = 0.75
FLUTTER_S = 3.0


def _around_beats(channel: Channel, time_s: Floats, before_s: float, after_s: float) -> Floats:
    """Return the recorded samples around some of the beats, a row a beat."""
    at = np.rint(time_s[:: len(time_s) // MOST_BEATS + 1] * channel.rate_hz).astype(np.int64)
    offsets = np.arange(-round(before_s * channel.rate_hz), round(after_s * channel.rate_hz) + 1)
    rows = np.asarray(channel.samples).take(at[:, None] + offsets, mode="clip").astype(float)
    return rows[np.isfinite(rows).all(axis=1)]


def pacing(channel: Channel, time_s: Floats) -> Iterator[Finding]:
    rows = _around_beats(channel, time_s, 0.3, 0.03)
    if channel.rate_hz < LEAST_RATE_FOR_SPIKES_HZ or len(rows) < 3:
        return
    width = 2 * max(1, round(SPIKE_WIDTH_S * channel.rate_hz)) + 1
    waves = ndimage.median_filter(rows.ravel(), width).reshape(rows.shape)
    spikes = np.abs(rows - waves)[:, width:-width]
    tall = spikes.max(axis=1) > np.maximum(
        SPIKE_HEIGHT * np.ptp(waves, axis=1), 8 * np.median(spikes.mean(axis=1))
    )
    at_s = spikes.argmax(axis=1)[tall] / channel.rate_hz - 0.3 + width / channel.rate_hz
    # Interference falls anywhere; a pacemaker keeps its time before the beat.
    at_s = at_s[at_s < -0.015]
    if len(at_s) >= 3 and (np.abs(at_s - np.median(at_s)) < SPIKE_JITTER_S).sum() > len(rows) / 3:
        yield Finding(
            "paced", "Sharp spikes lead the beats, as from a pacemaker. β_T does not apply to them."
        )


def clipping(channel: Channel, time_s: Floats) -> Iterator[Finding]:
    rows = _around_beats(channel, time_s, 0.06, 0.06)
    if len(rows) < 3:
        return
    least = max(2, round(CLIPPED_S * channel.rate_hz))
    middle = np.median(rows)
    for rail in (rows.max(), rows.min()):
        # A level baseline is an extreme too, where every wave points one way.
        far = abs(rail - middle) > 0.1 * np.ptp(rows)
        if far and np.mean((rows == rail).sum(axis=1) >= least) >= 0.25:
            yield Finding(
                "clipped",
                "The peaks are clipped by the recorder's range, so the QRS complex is taller than "
                "shown. Lower the gain if it can be set.",
            )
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
        narrow = power[:, in_band].sum(axis=1) > FLUTTER_SHARE * power[:, 3:].sum(axis=1)
        found = narrow & (np.ptp(pieces, axis=1) > 0.2 * qrs_span)
        if found.any():
            yield Finding(
                "fast_oscillation",
                f"At {clock(start_s + found.argmax() * FLUTTER_S / 2)} the beats give way "
                "to a fast oscillation. That is movement, or ventricular flutter: see the strip.",
            )
            return
