"""The usual QRS complex of each half minute, to recognise beats by and to time them."""

import numpy as np

from analysis.signals.arrays import Floats, Indices
from analysis.signals.kernels import kernel

BLOCK_S = 30.0
HALF_WIDTH_S = 0.13
# The median of this many beats from a block and its two neighbours makes its template.
BEATS_IN_TEMPLATE = 25
# How far a pulse's peak may lie from where the template would put it.
SLACK_S = 0.024
# A beat that correlates less with the template is timed by its own peak.
LEAST_LIKENESS_FOR_TIMING = 0.8
# A beat's main peak is sought within this time of its pulse's.
PEAK_REACH_S = 0.06


def likeness_to_template(band: Floats, at: Indices, beats: Indices, rate_hz: float) -> Floats:
    """Return the correlation of the signal at each candidate with the template of `beats`."""
    templates, block = _templates(band, beats, rate_hz)
    return _match(band, at, templates, at // block, round(SLACK_S * rate_hz))[0]


def time_beats(band: Floats, beats: Indices, rate_hz: float) -> tuple[Floats, Floats]:
    """Return each beat's main peak as a fractional sample, and its likeness to the template.

    A beat's own tallest point may flip between R and S; the template's does not.
    """
    if not len(beats):
        return np.empty(0), np.empty(0)
    reach = round(PEAK_REACH_S * rate_hz)
    own = beats + np.abs(_around(band, beats, reach)).argmax(axis=1) - reach
    templates, block = _templates(band, beats, rate_hz)
    likeness, centre = _match(band, beats, templates, beats // block, reach)
    middle = templates.shape[1] // 2
    peak = np.abs(templates[:, middle - reach : middle + reach + 1]).argmax(axis=1) - reach
    positions = np.where(likeness > LEAST_LIKENESS_FOR_TIMING, centre + peak[beats // block], own)
    return np.maximum.accumulate(np.clip(positions, 0, len(band) - 1)), likeness


def _around(band: Floats, at: Indices, reach: int) -> Floats:
    return band.take(at[..., None] + np.arange(-reach, reach + 1), mode="clip")


def _templates(band: Floats, beats: Indices, rate_hz: float) -> tuple[Floats, int]:
    block = round(BLOCK_S * rate_hz)
    edges = np.searchsorted(beats, np.arange(-1, len(band) // block + 3) * block)
    spread = np.arange(BEATS_IN_TEMPLATE) / BEATS_IN_TEMPLATE
    picks = (edges[:-3, None] + (edges[3:] - edges[:-3])[:, None] * spread).astype(np.int64)
    complexes = _around(band, beats.take(picks, mode="clip"), round(HALF_WIDTH_S * rate_hz))
    return np.sort(complexes, axis=1)[:, BEATS_IN_TEMPLATE // 2].copy(), block


@kernel
def _match(
    band: Floats, at: Indices, templates: Floats, which: Indices, slack: int
) -> tuple[Floats, Floats]:
    """Return the best correlation within the slack, and the fractional sample where it is."""
    width = templates.shape[1]
    likeness, centre = np.zeros(len(at)), np.empty(len(at))
    scores = np.empty(2 * slack + 1)
    for i in range(len(at)):
        template = templates[which[i]]
        template_energy = 0.0
        for k in range(width):
            template_energy += template[k] * template[k]
        best = 0
        for shift in range(len(scores)):
            # At either end of the recording, what there is of the complex is compared.
            start = at[i] - width // 2 - slack + shift
            part = template[max(-start, 0) :]
            signal = band[max(start, 0) : max(start + width, 0)]
            product = energy = np.float32(0)
            for k in range(len(signal)):
                product += signal[k] * part[k]
                energy += signal[k] * signal[k]
            scores[shift] = product / np.sqrt(energy * template_energy + 1e-60)
            if scores[shift] > scores[best]:
                best = shift
        likeness[i], centre[i] = scores[best], at[i] - slack + best
        if 0 < best < 2 * slack:
            before, after = scores[best - 1], scores[best + 1]
            centre[i] += 0.5 * (after - before) / (2 * scores[best] - before - after + 1e-12)
    return likeness, centre
