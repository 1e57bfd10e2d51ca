"""A synthetic ECG as a 12-lead recorder stores it: I, II and V1 to V6."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from analysis.recording import Channel, Recording
from analysis.simulator.model import Model, Wave, simulate

# Each wave against its size in lead I, in the order P, Q, R, S, ST, T.
GAINS = {
    "I": (1, 1, 1, 1, 1, 1),
    "II": (1.4, 1.2, 1.4, 0.8, 1, 1.3),
    "V1": (0.4, -1.5, 0.05, 5, 1, -0.5),
    "V2": (0.5, -2, 0.3, 7, 1, 1.8),
    "V3": (0.6, -1, 0.8, 5, 1, 1.8),
    "V4": (0.6, 0.5, 1.5, 3, 1, 1.6),
    "V5": (0.6, 1.2, 1.5, 1.2, 1, 1.3),
    "V6": (0.6, 1.2, 1.1, 0.4, 1, 1),
}
# The same for the waves of fibrillating or fluttering atria, and for what starts in the ventricles.
ARRHYTHMIA_GAINS = {
    "I": (1, 1),
    "II": (2.2, -0.8),
    "V1": (-2, -1.1),
    "V2": (-1.3, -1.4),
    "V3": (-0.8, -1.1),
    "V4": (0.7, -0.6),
    "V5": (0.8, 0.6),
    "V6": (0.8, 0.9),
}
# Waves that take the place of a lead's own, by the lead and the wave's name in `Shape`.
Lesion = Mapping[str, Mapping[str, Wave]]


def _injury(mv: float) -> Wave:
    """Return a shift of the ST segment that is there by the J point, and fades under the T wave."""
    return Wave(mv, 0.055, 0.015, 0.16)


ACUTE_INFERIOR_INFARCTION: Lesion = {
    "I": {"st": _injury(-0.08)},
    "II": {"q": Wave(-0.3, -0.03, 0.012, 0.011), "st": _injury(0.28)},
}


def eight_leads(
    model: Model, seed: int = 0, lesion: Lesion | None = None, leads: Iterable[str] = GAINS
) -> Recording:
    """Return leads with the same beats and β_T. Only their white noise is their own.

    `leads` picks some of the eight. `simulate(model, seed)` has the truth about their beats.
    """
    channels = []
    noise = np.random.default_rng([seed, 1])
    shared = replace(model, interference=replace(model.interference, white_mv=0))
    # A seed's samples stay as they were released: in plain sinus rhythm, leads share one ectopic.
    is_plain = model.rhythm == "sinus" and not model.stretches
    for name in leads:
        shape = replace(model.shape.scaled(GAINS[name]), **(lesion or {}).get(name, {}))
        atrial, ventricular = ARRHYTHMIA_GAINS["I" if is_plain else name]
        own = replace(shared, shape=shape, atrial_gain=atrial, ventricular_gain=ventricular)
        (lead,) = simulate(own, seed).recording.channels
        white = noise.normal(0, model.interference.white_mv, len(lead.samples))
        channels.append(Channel(name, lead.samples + white, lead.rate_hz))
    return Recording(tuple(channels), format="synthetic")
