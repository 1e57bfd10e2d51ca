"""Every lead of one stretch, and their generalised portraits.

Departure from Alekseev and Akhmetshin: each lead is cleaned first, or drift would be a component.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from analysis.many_leads.decomposition import Decomposition, across_leads, across_time
from analysis.many_leads.selection import DEPTH_MS, cut, stretch_at
from analysis.pipeline import Progress, analyze
from analysis.recording import Channel, InputError, Recording
from analysis.result import Result
from analysis.signals.arrays import Floats
from analysis.signals.leads import derived_leads, may_be_ecg
from analysis.signals.portrait import trajectory

# A gap in one lead is a gap in every portrait, so a lead that lacks more than this is left out.
MOST_MISSING_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class ManyLeads:
    rate_hz: float
    # The ordinary analysis of each lead that was decomposed, and of each computed from I and II.
    stored: tuple[Result, ...]
    derived: tuple[Result, ...]
    # A channel's name, and why.
    left_out: tuple[tuple[str, str], ...]
    # The cleaned leads, a row each: the stored, then the derived.
    signals: Floats
    spatial: Decomposition
    # u1 to u3, p1 to p3, dp1, hilbert, envelope and phase, on the leads' clock, NaN in gaps.
    curves: dict[str, Floats]


def analyze_stretch(
    recording: Recording,
    time_s: float = 0,
    depth_ms: float = DEPTH_MS,
    progress: Progress = lambda share: None,
) -> ManyLeads:
    """Analyse the stretch that holds this time. The cost does not grow with the recording."""
    span_s = stretch_at(time_s, recording.duration_s)
    channels = [cut(channel, *span_s) for channel in recording.channels]
    calibrated = any(channel.calibrated for channel in channels if may_be_ecg(channel))
    usable, stored, left_out = [], [], []
    for done, channel in enumerate(channels):
        progress(done / len(channels))
        found = _read_lead(channel, span_s[1] - span_s[0], calibrated)
        if isinstance(found, str):
            left_out.append((channel.name, found))
        else:
            usable.append(channel)
            stored.append(found)
    if len(stored) < 2:
        named = "; ".join(f"{name}: {why}" for name, why in left_out)
        raise InputError(f"Fewer than two leads can be used here. Left out: {named or 'none'}.")
    names = {channel.name for channel in channels}
    derived = [analyze(Recording((lead,))) for lead in derived_leads(usable, names)]

    cleaned = [result.evidence.signal for result in (*stored, *derived)]
    signals = np.full((len(cleaned), max(map(len, cleaned))), np.nan, np.float32)
    for row, samples in zip(signals, cleaned, strict=True):
        row[: len(samples)] = samples
    rate_hz = stored[0].evidence.rate_hz
    spatial, curves = generalise(signals[: len(stored)], rate_hz, depth_ms)
    return ManyLeads(
        rate_hz, tuple(stored), tuple(derived), tuple(left_out), signals, spatial, curves
    )


def generalise(
    leads: Floats, rate_hz: float, depth_ms: float = DEPTH_MS
) -> tuple[Decomposition, dict[str, Floats]]:
    """Return the decomposition across the leads, and the curves of all the portraits."""
    gaps = np.isnan(leads).any(axis=0)
    if gaps.all():
        raise InputError("The leads have no time in common.")
    spatial = across_leads(np.where(gaps, 0, leads))
    depth = round(depth_ms / 1000 * rate_hz)
    vectors = across_time(spatial.vectors[0], depth).vectors
    p1 = vectors[0]
    analytic = signal.hilbert(p1, fft.next_fast_len(len(p1)))[: len(p1)]
    embedded = {f"p{number}": vector for number, vector in enumerate(vectors, 1)} | {
        "dp1": trajectory(p1, rate_hz)[1],
        "hilbert": analytic.imag,
        "envelope": np.abs(analytic),
        "phase": np.unwrap(np.angle(analytic)),
    }
    curves = {f"u{n}": np.where(gaps, np.nan, u) for n, u in enumerate(spatial.vectors, 1)}
    touches_gap = np.convolve(gaps, np.ones(depth), "valid") > 0
    # An embedded vector is timed at its middle.
    ends = ((depth - 1) // 2, depth // 2)
    for name, curve in embedded.items():
        curves[name] = np.pad(np.where(touches_gap, np.nan, curve), ends, constant_values=np.nan)
    return spatial, curves


def _read_lead(channel: Channel, length_s: float, calibrated: bool) -> Result | str:
    """Return the lead's own analysis, or why it cannot join the others."""
    if not may_be_ecg(channel):
        return "not an ECG"
    if channel.calibrated != calibrated:
        return "not calibrated like the others"
    least_s = (1 - MOST_MISSING_SHARE) * length_s
    present = channel.samples[np.isfinite(channel.samples)]
    if len(present) / channel.rate_hz < least_s:
        return "missing"
    if present.min() == present.max():
        return "flat"
    result = analyze(Recording((channel,)))
    flat_s = sum(part.end_s - part.start_s for part in result.rejected if part.cause == "flat")
    if length_s - flat_s < least_s:
        return "flat"
    return "no heartbeat found" if result.heart_rate_bpm is None else result
