"""Signal quality: which beats can be read, and which stretches are left out."""

from bisect import bisect
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from analysis.beats import DETECTORS, clarity
from analysis.beats.lead_off import seems_off
from analysis.beats.maxsubmin import max_sub_min, noise_floor
from analysis.beats.pulse import qrs_band
from analysis.beats.template import time_beats
from analysis.cleaning.resampling import Conditioned
from analysis.options import Detector
from analysis.result import Stretch
from analysis.signals.arrays import Floats, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.windows import members_by_window

# A stretch whose pulses stay below this share of the beats' is silence, not noise.
SILENT_HEIGHT = 0.25
# No beat's pulse is this many times the usual one.
ARTEFACT_HEIGHT = 8.0
# A longer time without beats is checked for noise.
BEATLESS_S = 2.0
# A beat this near a missing stretch or an end has lost part of its QRS complex.
EDGE_S = 0.06
# This long after a start or before an end, a small, unlike peak is the T or P wave of a beat
# that was not recorded.
CUT_CYCLE_S = (0.45, 0.25)
CUT_CYCLE_HEIGHT = 0.6
CUT_CYCLE_LIKENESS = 0.9

# A beat's height is that of the tallest pulse this near to it.
HEIGHT_REACH_SAMPLES = 8
# The T wave of the beat before and the P wave of the beat after are not part of a rejected
# stretch. They take these shares of the interval, counted up to the longest cycle.
T_WAVE_SHARE = 0.4
P_WAVE_SHARE = 0.2
LONGEST_CYCLE_S = 1.2
# The height of a stretch's pulses is this quantile, which passes over a brief peak.
HEIGHT_QUANTILE = 0.97
# A shorter stretch beside a gap holds only the gap's own edge.
SLIVER_S = 0.5


def find_readable_beats(
    lead: Conditioned,
    detector: Detector,
    window_edges_s: Floats,
    left_out_s: tuple[tuple[float, float], ...] = (),
) -> tuple[Beats, tuple[Stretch, ...]]:
    """Return the beats, and the stretches to leave out."""
    samples, rate_hz = lead.samples, lead.rate_hz
    duration_s = len(samples) / rate_hz
    # Nothing is known beyond the ends either.
    unknown = (Stretch(-1, 0, "gap"), *lead.missing, Stretch(duration_s, np.inf, "gap"))
    found = {name: find(samples, rate_hz) for name, find in DETECTORS.items()}
    at = found.pop(detector)
    (second_opinion,) = found.values()
    band = qrs_band(samples, rate_hz)
    pulse = max_sub_min(band, rate_hz)
    position, likeness = time_beats(band, at, rate_hz)
    around = np.arange(-HEIGHT_REACH_SAMPLES, HEIGHT_REACH_SAMPLES + 1)
    height = pulse.take(at[:, None] + around, mode="clip").max(axis=1)

    of_cut_cycle = within(position / rate_hz, unknown, CUT_CYCLE_S[1], CUT_CYCLE_S[0])
    of_cut_cycle &= (likeness < CUT_CYCLE_LIKENESS) & (height < CUT_CYCLE_HEIGHT * _median(height))
    real = ~of_cut_cycle & ~within(position / rate_hz, lead.missing)
    at, position, likeness, height = at[real], position[real], likeness[real], height[real]
    time_s = position / rate_hz

    prominence = height / (noise_floor(pulse, at, rate_hz) + 1e-3 * height + 1e-30) + 1e-3
    agreement = clarity.detector_agreement(at, second_opinion, rate_hz)
    # A run of ventricular beats is unlike the template, but like itself.
    recurrence = np.maximum(likeness, clarity.likeness_to_neighbours(band, position, rate_hz))
    noisy = clarity.in_noise(recurrence, prominence, agreement)
    noisy |= height > ARTEFACT_HEIGHT * _median(height)
    left_out = _merged(
        Stretch(a, min(b, duration_s), "excluded") for a, b in left_out_s if a < duration_s
    )
    noisy |= within(time_s, left_out)
    windows = [members[~noisy[members]] for members in members_by_window(time_s, window_edges_s)]
    evidence = [
        clarity.heartbeat_evidence(
            samples, position[kept], rate_hz, likeness[kept], prominence[kept], agreement[kept]
        )
        for kept in windows
    ]
    for kept, beatless in zip(windows, clarity.without_heartbeat(np.array(evidence)), strict=True):
        noisy[kept] = beatless

    # A stretch that the reader excluded is not reported as flat or noisy as well.
    known = [*left_out]
    for gap in lead.missing:
        known += [
            Stretch(*span, gap.cause) for span in outside(gap.start_s, gap.end_s, left_out, 0.0)
        ]
    known_lead = replace(lead, missing=tuple(sorted(known, key=lambda stretch: stretch.start_s)))
    rejected = _rejected(known_lead, pulse, time_s, noisy, _median(height[~noisy]))
    real = ~within(time_s, tuple(stretch for stretch in rejected if stretch.cause == "flat"))
    usable = ~noisy & ~within(time_s, unknown, EDGE_S, EDGE_S)
    interval_s, room_s = intervals(time_s[real], usable[real], rejected, duration_s)
    return Beats(
        position[real], rate_hz, likeness[real], usable[real], interval_s, room_s
    ), rejected


def _median(values: Floats) -> float:
    return float(np.median(values)) if len(values) else 0.0


def within(
    time_s: Floats, stretches: tuple[Stretch, ...], before_s: float = 0.0, after_s: float = 0.0
) -> Mask:
    """Return which times fall in one of the ordered stretches, widened by the margins."""
    starts = np.array([stretch.start_s for stretch in stretches]) - before_s
    ends = np.array([stretch.end_s for stretch in stretches]) + after_s
    return np.searchsorted(starts, time_s, "right") > np.searchsorted(ends, time_s, "right")


def _merged(stretches: Iterable[Stretch]) -> tuple[Stretch, ...]:
    merged: list[Stretch] = []
    for stretch in sorted(stretches, key=lambda stretch: stretch.start_s):
        if merged and stretch.start_s <= merged[-1].end_s:
            merged[-1] = replace(merged[-1], end_s=max(stretch.end_s, merged[-1].end_s))
        else:
            merged.append(stretch)
    return tuple(merged)


def intervals(
    time_s: Floats, usable: Mask, rejected: tuple[Stretch, ...], duration_s: float
) -> tuple[Floats, Floats]:
    """Return the time before and the room after each beat. Neither spans a rejected stretch."""
    starts_s = np.array([*(stretch.start_s for stretch in rejected), duration_s])
    clear_until_s = starts_s[np.searchsorted(starts_s[:-1], time_s)]
    next_s = np.append(time_s, np.inf)[1:]
    interval_s = np.diff(time_s, prepend=np.nan)
    interval_s[~usable | np.roll(~usable | (clear_until_s < next_s), 1)] = np.nan
    return interval_s, np.minimum(next_s, clear_until_s) - time_s


def _rejected(
    lead: Conditioned, pulse: Floats, time_s: Floats, noisy: Mask, beat_height: float
) -> tuple[Stretch, ...]:
    """Return the missing stretches, and those between good beats that hold noise or nothing."""
    duration_s = len(pulse) / lead.rate_hz
    good_s = np.concatenate([[-np.inf], time_s[~noisy], [np.inf]])
    held_peaks = np.diff(np.searchsorted(time_s[noisy], good_s)) > 0
    long = np.diff(np.clip(good_s, 0, duration_s)) > BEATLESS_S
    # A burst of noise may be short, and so dense that the detector finds no peak in it.
    edges = np.append(0, np.rint(good_s[1:-1] * lead.rate_hz).astype(np.int64))
    loud = np.add.reduceat(pulse, edges) > beat_height * np.diff(edges, append=len(pulse)).clip(
        lead.rate_hz / 2
    )
    cycle_s = np.minimum(np.diff(good_s), LONGEST_CYCLE_S)
    starts_s = np.maximum(good_s[:-1] + T_WAVE_SHARE * cycle_s, 0)
    ends_s = np.minimum(good_s[1:] - P_WAVE_SHARE * cycle_s, duration_s)

    rejected = list(lead.missing)
    for i in np.flatnonzero(held_peaks | long | loud):
        for start_s, end_s in outside(float(starts_s[i]), float(ends_s[i]), lead.missing):
            part = pulse[int(start_s * lead.rate_hz) : round(end_s * lead.rate_hz) + 1]
            if np.quantile(part, HEIGHT_QUANTILE) >= SILENT_HEIGHT * beat_height:
                rejected.append(Stretch(start_s, end_s, "noise"))
            elif held_peaks[i] or seems_off(lead.samples, lead.rate_hz, *good_s[i : i + 2]):
                rejected.append(Stretch(start_s, end_s, "flat"))
            # What is left is a true pause, and stays in.
    return tuple(sorted(rejected, key=lambda stretch: stretch.start_s))


def outside(
    start_s: float, end_s: float, missing: tuple[Stretch, ...], sliver_s: float = SLIVER_S
) -> list[tuple[float, float]]:
    """Return the parts of a span that are not missing anyway."""
    edges = [start_s]
    for gap in missing[bisect(missing, start_s, key=lambda gap: gap.end_s) :]:
        if gap.start_s >= end_s:
            break
        edges += [gap.start_s, gap.end_s]
    edges.append(end_s)
    least_s = sliver_s if len(edges) > 2 else 0.0
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if b - a > least_s]
