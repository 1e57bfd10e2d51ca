"""Twelve-lead recordings with something done to them, whose truth is therefore known."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import analysis
from analysis.signals.arrays import Floats
from analysis.signals.leads import standard_lead

TERRITORIES = {
    "inferior": ("II", "III", "aVF"),
    "anterior": ("V1", "V2", "V3", "V4"),
    "lateral": ("I", "aVL", "V5", "V6"),
}
# From the R peak, at 60 a minute for the last two: the shift rises under the end of the complex,
# holds, and fades with the T wave.
RISE_S, FALL_S = (0.02, 0.05), (0.26, 0.38)


def with_leads(
    recording: analysis.Recording, change: Callable[[dict[str, Floats]], dict[str, Floats]]
) -> analysis.Recording:
    """`change` is given the leads by their standard names, and returns those that are new."""
    new = change({standard_lead(c.name) or c.name: c.samples for c in recording.channels})
    channels = (
        replace(c, samples=new.get(standard_lead(c.name) or c.name, c.samples))
        for c in recording.channels
    )
    return replace(recording, channels=tuple(channels))


def with_st_elevation(
    recording: analysis.Recording, beats_s: Floats, territory: str, mv: float
) -> analysis.Recording:
    """Nothing reciprocal is added, which makes it the harder to tell."""
    first = recording.channels[0]
    time_s = np.arange(len(first.samples)) / first.rate_hz
    at_s = (*RISE_S, *np.multiply(FALL_S, np.median(np.diff(beats_s)) ** 0.5))
    ramps = sum(np.interp(time_s - beat_s, at_s, (0, 1, 1, 0)) for beat_s in beats_s)
    shift = mv * np.sin(np.pi / 2 * ramps) ** 2
    return with_leads(recording, lambda z: {n: z[n] + shift for n in TERRITORIES[territory]})


def with_arms_swapped(recording: analysis.Recording) -> analysis.Recording:
    return with_leads(
        recording,
        lambda z: {"I": -z["I"], "II": z["III"], "III": z["II"], "aVR": z["aVL"], "aVL": z["aVR"]},
    )


def with_dead_lead(
    recording: analysis.Recording, lead: str, noise_mv: float, random: np.random.Generator
) -> analysis.Recording:
    return with_leads(recording, lambda z: {lead: random.normal(0, noise_mv, len(z[lead]))})
