"""Flutter of known truth, laid into real recordings. Few real ones are on record."""

from dataclasses import replace

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.signals.beat_series import Beats

CYCLE_S = (0.18, 0.27)
# From peak to trough, as a share of the lead's range.
HEIGHT_SHARE = (0.07, 0.35)
# From the beat.
P_WAVE_S = (-0.26, -0.06)
# Beats whose intervals differ by less than this share are conducted at one ratio.
EVEN_SHARE = 0.04


def is_even(beats: Beats) -> bool:
    interval_s = beats.interval_s[1:]
    return bool(interval_s.std() < EVEN_SHARE * interval_s.mean())


def with_flutter(leads: LeadSet, beats: Beats, random: np.random.Generator) -> LeadSet:
    """Take the P waves away and add a saw-tooth, in step with the beats if they are even."""
    samples, at = leads.samples.copy(), np.arange(leads.samples.shape[1])
    cycle = random.uniform(*CYCLE_S) * leads.rate_hz
    phase = at / cycle
    if is_even(beats):
        interval = np.diff(beats.position).mean()
        numbers = np.arange(len(beats.position)) - beats.position / interval
        phase = max(round(interval / cycle), 2) * (
            at / interval + np.interp(at, beats.position, numbers)
        )
        since = at[:, None] - beats.position - P_WAVE_S[0] * leads.rate_hz
        kept = ~((since > 0) & (since < np.ptp(P_WAVE_S) * leads.rate_hz)).any(axis=1)
        samples[:] = [np.interp(at, at[kept], lead[kept]) for lead in samples]
    for lead in samples:
        angle = 2 * np.pi * (phase + random.uniform())
        wave = sum(random.uniform(0.5, 1) ** n * np.sin(n * angle) / n for n in (1, 2, 3))
        height = random.uniform(*HEIGHT_SHARE) * np.ptp(np.percentile(lead, (0.2, 99.8)))
        lead += random.choice((-1, 1)) * height * wave / np.ptp(wave)
    return replace(leads, samples=samples)
