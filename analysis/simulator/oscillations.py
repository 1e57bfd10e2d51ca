"""The unbroken waves of fibrillation and flutter, in the atria and in the ventricles."""

from typing import NamedTuple

import numpy as np

from analysis.signals.arrays import Floats
from analysis.simulator.parameters import Model, Rhythm, Stretch
from analysis.simulator.rhythms import flutter_cycle_s


class Oscillation(NamedTuple):
    # Of each harmonic, in lead I.
    amplitudes_mv: tuple[float, ...]
    # The shares by which its frequency and its size wander, and the time that a change takes.
    frequency_wander: float = 0.0
    size_wander: float = 0.0
    wander_s: float = 1.0


SAW_TOOTH = Oscillation((0.07, 0.028, 0.01))
OSCILLATIONS: dict[Rhythm, Oscillation] = {
    "atrial_fibrillation": Oscillation((0.03, 0.01), 0.25, 0.6, 0.35),
    "atrial_flutter": SAW_TOOTH,
    "varying_atrial_flutter": SAW_TOOTH,
    "ventricular_flutter": Oscillation((0.9, 0.08), 0.03, 0.1),
    "ventricular_fibrillation": Oscillation((0.4, 0.1), 0.35, 0.75, 0.3),
}
F_WAVE_HZ = 6.5
# It starts and stops over this time, so as to leave no step.
FADE_S = 0.1


def add_oscillation(
    clean: Floats,
    time_s: Floats,
    model: Model,
    stretch: Stretch,
    beat_times_s: Floats,
    random: np.random.Generator,
) -> None:
    """Add the stretch's own, if it has one."""
    inside = slice(*np.searchsorted(time_s, (stretch.start_s, stretch.end_s)))
    if stretch.rhythm not in OSCILLATIONS or inside.start == inside.stop:
        return
    form, now_s = OSCILLATIONS[stretch.rhythm], time_s[inside]
    knots_s = np.arange(stretch.start_s, stretch.end_s + form.wander_s, form.wander_s)

    def wander(share: float) -> Floats:
        return np.interp(now_s, knots_s, 1 + share * random.uniform(-1, 1, len(knots_s)))

    rate_bpm, is_atrial = model.rate_bpm_of(stretch), "atrial" in stretch.rhythm
    if form is SAW_TOOTH:
        # Each beat is conducted from a flutter wave, so they keep step.
        first_s = next(iter(beat_times_s[beat_times_s >= stretch.start_s]), 0)
        turns = (now_s - first_s) / flutter_cycle_s(stretch.rhythm, rate_bpm)
    else:
        frequency_hz = F_WAVE_HZ if is_atrial else rate_bpm / 60
        turns = np.cumsum(wander(form.frequency_wander), dtype=float) * frequency_hz / model.rate_hz
    angle = (2 * np.pi * (turns % 1)).astype(np.float32)
    wave_mv = sum(mv * np.sin(n * angle) for n, mv in enumerate(form.amplitudes_mv, 1))
    fade = np.minimum(np.minimum(now_s - stretch.start_s, stretch.end_s - now_s) / FADE_S, 1)
    gain = model.atrial_gain if is_atrial else model.ventricular_gain
    clean[inside] += gain * fade * wander(form.size_wander) * wave_mv
