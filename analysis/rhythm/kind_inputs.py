"""What tells an ectopic beat: its shape against the person's usual beat, and its timing.

Nothing here depends on the lead's gain or polarity.
"""

import numpy as np
from scipy import ndimage

from analysis.cycles.atypical import Labels
from analysis.cycles.reference import SMOOTHING_TAPS, Comparison
from analysis.signals.arrays import Floats, Indices
from analysis.signals.beat_series import Beats
from analysis.signals.kernels import kernel, running_rank, sample_at

# A cycle is sampled at these times from its beat. The parts are counted in those points.
STEP_S = 0.008
TIMES_S = STEP_S * np.arange(-34, 46)
P_WAVE, QRS, T_WAVE = slice(0, 25), slice(21, 50), slice(50, 80)
# Complexes are compared at the best of the shifts up to this many points.
MOST_SHIFT = 3
# A whole minute may be ectopic, so beats are also held against this many windows on either side.
NEIGHBOUR_WINDOWS = 7
# Two beats of a window are alike from this correlation.
ALIKE = 0.9
# The usual interval is the median of these numbers of intervals around a beat.
USUAL_OF_BEATS = (9, 61)
# The number of columns on shape, and two of them.
SHAPE_INPUTS, UNLIKE, ROUGH = 27, 0, 16


def kind_inputs(
    samples: Floats, beats: Beats, labels: Labels, comparisons: list[Comparison]
) -> Floats:
    """Return a row for each beat, as one lead shows it."""
    shape = _shape(samples, beats, labels, comparisons)
    # Noise seldom upsets one cycle alone, and a run has beats like it on both sides.
    beside = [_shifted(shape[:, column], by) for column in (UNLIKE, ROUGH) for by in (1, -1)]
    inputs = np.column_stack([_timing(beats, labels, comparisons), shape, *beside])
    return np.nan_to_num(inputs.astype(np.float32), copy=False, posinf=0, neginf=0)


def _timing(beats: Beats, labels: Labels, comparisons: list[Comparison]) -> Floats:
    known = beats.interval_s > 0
    log_s = np.log(np.interp(np.arange(len(known)), np.flatnonzero(known), beats.interval_s[known]))
    near, far = (running_rank(log_s, count, count // 2) for count in USUAL_OF_BEATS)
    slow = running_rank(log_s, USUAL_OF_BEATS[1], 4 * USUAL_OF_BEATS[1] // 5)
    before, after = _shifted(log_s, 1), _shifted(log_s, -1)
    early = np.log(labels.share.clip(1e-3))
    of_window = np.zeros((5, len(known)))
    for window in comparisons:
        at = window.members
        scatter = np.median(window.distance) + 0.01
        of_window[:3, at] = window.distance, window.distance / scatter, window.distance / window.cut
        of_window[3, at] = window.p_consistency
        of_window[4, at] = window.p_consistency - window.p_likeness
    return np.column_stack(
        [
            *(early, _shifted(early, 1), _shifted(early, -1), early / (labels.uneven + 0.02)),
            *(log_s, log_s - near, log_s - far, log_s - slow, log_s - before, after - log_s),
            *(after - far, np.logaddexp(log_s, after) - far, labels.uneven),
            *(labels.early, labels.shape, labels.artefact, labels.irregular, *of_window),
        ]
    )


def _shape(samples: Floats, beats: Beats, labels: Labels, comparisons: list[Comparison]) -> Floats:
    usual = np.array([_usual(samples, beats, labels, window) for window in comparisons])
    inputs = np.zeros((len(beats.position), SHAPE_INPUTS), np.float32)
    early = np.log(labels.share.clip(1e-3))
    for number, window in enumerate(comparisons):
        around = usual[max(number - NEIGHBOUR_WINDOWS, 0) : number + NEIGHBOUR_WINDOWS + 1]
        at = window.members
        cycles = _cycles(samples, beats, at)
        wider = np.sort(around, axis=0)[len(around) // 2]
        inputs[at] = _of_window(cycles, usual[number], wider, early[at])
    return inputs


def _shifted(values: Floats, by: int) -> Floats:
    return values[np.clip(np.arange(len(values)) - by, 0, len(values) - 1)]


def _cycles(samples: Floats, beats: Beats, at: Indices) -> Floats:
    cycles = sample_at(samples, beats.position[at, None] + TIMES_S * beats.rate_hz)
    return ndimage.convolve1d(cycles, SMOOTHING_TAPS[1:-1], axis=1, mode="nearest")


def _usual(samples: Floats, beats: Beats, labels: Labels, window: Comparison) -> Floats:
    """Return the median of the cycles nearest to the reference."""
    count = max(int(labels.typical[window.members].sum()) // 2, 1)
    nearest = window.members[np.argsort(window.distance)[: min(count, 15)]]
    return np.sort(_cycles(samples, beats, nearest), axis=0)[len(nearest) // 2]


def _of_window(cycles: Floats, usual: Floats, wider: Floats, early: Floats) -> Floats:
    own, other = (_against(cycles, each, QRS.start, QRS.stop) for each in (usual, wider))
    unlike, size, width, *_ = own.T
    p_unlike, t_unlike = (
        1 - _unit(cycles[:, part]) @ _unit(usual[None, part])[0] for part in (P_WAVE, T_WAVE)
    )
    span = np.ptp(usual[QRS]) + 1e-30
    rest = (cycles - usual) / span
    rough = np.abs(np.diff(rest[:, : P_WAVE.stop - 4], 2)).mean(axis=1)
    complexes = _unit(cycles[:, QRS.start : T_WAVE.start + 10])
    likeness = complexes @ complexes.T
    alike = (likeness > ALIKE).astype(np.float32)
    # A flat cycle is not even like itself.
    np.fill_diagonal(alike, 1)
    np.fill_diagonal(likeness, -1)
    count = alike.sum(axis=1)
    scatter = np.sort(np.column_stack([unlike, p_unlike, rough]), axis=0)[len(cycles) // 3]
    return np.column_stack(
        [
            own,
            other[:, :3],
            *(p_unlike, t_unlike, np.log(unlike / (scatter[0] + 0.002) + 0.1)),
            *(np.ptp(rest[:, part], axis=1) for part in (P_WAVE, T_WAVE)),
            np.ptp(cycles[:, T_WAVE], axis=1) / (np.ptp(cycles[:, QRS], axis=1) + 1e-30),
            *(rough, likeness.max(axis=1), count / len(cycles)),
            # What the beats of its own shape have in common says more than any one of them.
            alike
            @ np.column_stack([early, p_unlike - scatter[1], width, size, unlike])
            / count[:, None],
            np.tile(scatter, (len(cycles), 1)),
        ]
    )


def _unit(rows: Floats) -> Floats:
    rows = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(rows / (np.sqrt((rows**2).sum(axis=1, keepdims=True)) + 1e-30))


@kernel
def _against(cycles: Floats, usual: Floats, start: int, stop: int) -> Floats:
    """Return each complex's unlikeness; the logarithms of its height, width, speed and area over
    the usual one's; what is left once that is taken away; and its own width."""
    out = np.empty((len(cycles), 7), np.float32)
    model = usual[start:stop] - usual[start:stop].mean()
    energy = (model**2).sum() + 1e-30
    usual_sizes = _sizes(usual[start:stop])
    for row, cycle in enumerate(cycles):
        best, left = -1.0, np.inf
        for shift in range(-MOST_SHIFT, MOST_SHIFT + 1):
            part = cycle[start + shift : stop + shift]
            mean, cross, own = part.mean(), 0.0, 1e-30
            for i in range(len(part)):
                cross += (part[i] - mean) * model[i]
                own += (part[i] - mean) ** 2
            best = max(best, cross / np.sqrt(own * energy))
            left = min(left, (own - 2 * cross + energy) / energy)
        sizes = _sizes(cycle[start:stop])
        out[row, 0], out[row, 5], out[row, 6] = max(1 - best, 0), np.sqrt(max(left, 0)), sizes[1]
        for i in range(4):
            out[row, 1 + i] = sizes[i] - usual_sizes[i]
    return out


@kernel
def _sizes(qrs: Floats) -> tuple[float, float, float, float]:
    """Return the logarithms of the height, width, speed and area."""
    height, speed, area = qrs.max() - qrs.min() + 1e-30, 1e-30, 1e-30
    for i in range(1, len(qrs)):
        speed = max(speed, abs(qrs[i] - qrs[i - 1]))
        area += abs(qrs[i] - qrs[0])
    return np.log(height), np.log(height / speed), np.log(speed), np.log(area)
