"""Undoing a recorder's high-pass filter.

A causal high-pass takes a share of the running area from the signal, so the ST segment sinks
after a tall R wave and the T wave ends below the line. Adding the signal's integrals back is the
exact inverse. A declaration gives a frequency and no order, so each usual design is tried, and
the one that leaves the most natural TP segment is kept. The ST segment has no say in that choice,
which could otherwise explain a true depression away.
"""

from functools import lru_cache

import numpy as np
from scipy import signal
from scipy.interpolate import CubicSpline

from analysis.cleaning.baseline import KNOT_OFFSETS_S, LEAST_LIKENESS, PQ_RANGE_S, pq_offset_s
from analysis.recording import Channel
from analysis.signals.arrays import Floats, Indices
from analysis.signals.beat_series import Beats, t_wave_end_s
from analysis.signals.kernels import sample_at

# What diagnostic machines have. The limits of the findings were set on signals filtered so.
DIAGNOSTIC_HZ = 0.05
# Above this, a wrong choice of design does about as much harm as the filter.
HIGHEST_UNDONE_HZ = 0.7

# The weights of the first and the second integral in each design's inverse.
Design = tuple[float, float]
ZERO_PHASE, FIRST_ORDER, BUTTERWORTH = (0.0, 0.0), (1.0, 0.0), (2**0.5, 1.0)
# A declared filter is seldom zero-phase, so that design must fit better by this factor.
ZERO_PHASE_HANDICAP = 1.25

# The inverse fades in between these frequencies. Below them lies only drift, which it would
# amplify without bound; above them, the slowest heartbeat.
FADE_HZ = (0.1, 0.45)
KERNEL_REACH_S = 8.0
# The signal is carried on past each end at its mean over this time.
END_S = 3.0

# The design is chosen on this many cycles.
FEWEST_CYCLES, MOST_CYCLES = 3, 200
# From the beat: the end of the TP segment, and the start of the P wave. From PQ: the P wave's end.
TP_END_S, P_START_S, P_END_S = -0.23, -0.2, -0.02
# An ordinary T wave has all but ended this long before `t_wave_end_s`.
T_OVERLAP_S = 0.05
# Each of the two stretches is read at this many points.
POINTS = 8
# Atrial repolarisation holds PQ below TP, by about this share of the P wave's mean height. It and
# the weights were chosen on PTB-XL patients who are not set aside.
TP_SHARE_OF_P = 0.6
LEVEL_WEIGHT = 1.7
# A TP segment that is level with PQ is natural too, but rarer: it must fit better by this factor.
LEVEL_TP_HANDICAP = 3.0


def declared_high_pass_hz(channel: Channel, option_hz: float | None) -> float | None:
    """Return the cut-off that the caller declares, else the channel's, if it is one that harms."""
    cut_off_hz = channel.high_pass_hz if option_hz is None else option_hz
    return cut_off_hz if cut_off_hz and cut_off_hz > DIAGNOSTIC_HZ else None


def filter_design(samples: Floats, beats: Beats, cut_off_hz: float) -> Design | None:
    """Return the design of the filter that the signal has passed, or None if that is not known.

    It is not known for a high cut-off, or for a heart so fast that it leaves no TP segment.
    """
    cycles = _telling_cycles(beats)
    if cut_off_hz > HIGHEST_UNDONE_HZ or len(cycles) < FEWEST_CYCLES:
        return None
    reach = KERNEL_REACH_S * beats.rate_hz
    start = max(0, int(beats.position[cycles[0] - 1] - reach))
    part = samples[start : int(beats.position[cycles[-1]] + reach)]
    before, after = beats.position[cycles - 1] - start, beats.position[cycles] - start

    def misfit(design: Design) -> float:
        inverted = undo_high_pass(part, beats.rate_hz, cut_off_hz, design)
        handicap = ZERO_PHASE_HANDICAP if design == ZERO_PHASE else 1
        return handicap * _tp_misfit(inverted, before, after, beats.rate_hz)

    return min((FIRST_ORDER, BUTTERWORTH, ZERO_PHASE), key=misfit)


def _telling_cycles(beats: Beats) -> Indices:
    """Return usual beats that follow a usual beat and a TP segment, from the recording's middle."""
    usual = beats.usable & (beats.likeness > LEAST_LIKENESS) & (beats.time_s > -PQ_RANGE_S[0])
    has_tp = beats.interval_s + TP_END_S > t_wave_end_s(beats.interval_s) - T_OVERLAP_S
    cycles = np.flatnonzero(usual[1:] & usual[:-1] & has_tp[1:]) + 1
    return cycles[max(0, len(cycles) - MOST_CYCLES) // 2 :][:MOST_CYCLES]


def _tp_misfit(samples: Floats, before: Floats, after: Floats, rate_hz: float) -> float:
    """Return how far the TP segments between these beats are from a natural slope and level."""

    def levels(at: Floats) -> Floats:
        around = at.reshape(-1, 1) + KNOT_OFFSETS_S * rate_hz
        return sample_at(samples, around).mean(axis=1).reshape(at.shape)

    position = np.union1d(before, after)
    pq_s = pq_offset_s(samples, position, rate_hz)
    pq_at = position + pq_s * rate_hz
    baseline = CubicSpline(pq_at, levels(pq_at), bc_type="natural")

    def usual_course(first: Floats, last: Floats) -> Floats:
        at = np.linspace(first, last, POINTS, axis=1)
        return np.asarray(np.median(levels(at) - baseline(at), axis=0))

    t_end = before + t_wave_end_s(float(np.median(after - before)) / rate_hz) * rate_hz
    tp_end = after + TP_END_S * rate_hz
    tp = usual_course(np.minimum(t_end, tp_end), tp_end)
    p_wave = usual_course(after + P_START_S * rate_hz, after + (pq_s + P_END_S) * rate_hz)
    rise = np.polyfit(np.linspace(0, 1, POINTS), tp, 1)[0]
    raised = np.hypot(rise, LEVEL_WEIGHT * (tp.mean() - TP_SHARE_OF_P * p_wave.mean()))
    level = np.hypot(rise, LEVEL_WEIGHT * tp.mean())
    return float(min(raised, LEVEL_TP_HANDICAP * level))


def undo_high_pass(samples: Floats, rate_hz: float, cut_off_hz: float, design: Design) -> Floats:
    """Return the signal as it was before the filter, but for drift."""
    if design == ZERO_PHASE:
        return samples
    if samples.ndim > 1:
        return np.array([undo_high_pass(lead, rate_hz, cut_off_hz, design) for lead in samples])
    taps = _inverse_taps(rate_hz, cut_off_hz, design)
    padded = np.pad(samples, len(taps) // 2, "mean", stat_length=round(END_S * rate_hz))
    restored: Floats = signal.oaconvolve(padded, taps, "valid")
    restored += samples
    return restored


@lru_cache(maxsize=16)
def _inverse_taps(rate_hz: float, cut_off_hz: float, design: Design) -> Floats:
    """Return the taps that give what the filter took away."""
    length = 2 * round(KERNEL_REACH_S * rate_hz) + 1
    frequency_hz = np.fft.rfftfreq(length, 1 / rate_hz)[1:]
    # The trapezoid rule's integral: it falls to zero at the top of the band, so it does not ring.
    integral = np.pi * cut_off_hz / rate_hz / (1j * np.tan(np.pi * frequency_hz / rate_hz))
    once, twice = design
    fade = np.sin(np.interp(frequency_hz, FADE_HZ, (0, np.pi / 2))) ** 2
    response = np.r_[0, fade * (once * integral + twice * integral**2)]
    return np.fft.fftshift(np.fft.irfft(response, length)).astype(np.float32)
