"""Blocks of known truth, built from the P waves and the complexes of a real sinus recording."""

from dataclasses import replace

import numpy as np
from scipy.signal.windows import tukey

import analysis
from analysis.signals.arrays import Floats

# The degree of each kind, and the delay that is added to each P wave's conduction in turn.
KINDS: dict[str, tuple[int, tuple[float | None, ...]]] = {
    "Mobitz I": (2, (0, 0.08, 0.12, None)),
    "Mobitz II": (2, (0, 0, 0, 0, None, 0, 0, 0)),
    "2:1": (2, (0, None)),
    "3:1": (2, (0, None, None)),
    "complete": (3, (None,)),
}
ESCAPE_INTERVAL_S = (1.2, 2.0)
# The pieces of a cycle are cut this long before its P wave and its R peak.
BEFORE_P_S = 0.04
BEFORE_R_S = 0.06
TAPER_S = 0.012


def with_block(
    recording: analysis.Recording,
    beats_s: Floats,
    pr_s: float,
    kind: str,
    random: np.random.Generator,
) -> analysis.Recording:
    """Keep every P wave at its own time, and delay, drop or re-time what followed it.

    Where a complex is taken away, white noise as strong as that on the P waves stands in.
    """
    rate_hz = recording.channels[0].rate_hz
    source = np.array([channel.samples for channel in recording.channels])
    cuts = np.rint((beats_s - BEFORE_R_S) * rate_hz).astype(int)
    starts = cuts - round((pr_s + BEFORE_P_S - TAPER_S) * rate_hz)
    cuts, starts = cuts[starts >= 0], starts[starts >= 0]
    taper = max(round(TAPER_S * rate_hz), 2)

    def piece(start: int, stop: int) -> Floats:
        part = source[:, start:stop]
        line = np.linspace(part[:, :taper].mean(1), part[:, -taper:].mean(1), stop - start).T
        return (part - line) * tukey(stop - start, 2 * taper / (stop - start))

    made = np.zeros_like(source)
    covered = np.zeros(source.shape[1], bool)

    def add(part: Floats, at: int) -> None:
        made[:, at : at + part.shape[1]] += part[:, : max(made.shape[1] - at, 0)]
        covered[at : at + part.shape[1]] = True

    p_waves = [piece(start, cut) for start, cut in zip(starts, cuts, strict=True)]
    complexes = [piece(cut, stop) for cut, stop in zip(cuts, starts[1:], strict=False)]
    degree, delays_s = KINDS[kind]
    for number, (wave, start, cut) in enumerate(zip(p_waves, starts, cuts, strict=True)):
        add(wave, start)
        if (delay_s := delays_s[number % len(delays_s)]) is not None:
            add(complexes[number % len(complexes)], cut + round(delay_s * rate_hz))
    if degree == 3:
        escapes = np.arange(cuts[0], made.shape[1], random.uniform(*ESCAPE_INTERVAL_S) * rate_hz)
        for number, at in enumerate(escapes):
            add(complexes[number % len(complexes)], round(at))
    noise = np.diff(np.hstack(p_waves), 2).std(axis=1, keepdims=True) / np.sqrt(6)
    made += noise * random.normal(size=made.shape) * ~covered
    channels = (replace(c, samples=row) for c, row in zip(recording.channels, made, strict=True))
    return replace(recording, channels=tuple(channels))
