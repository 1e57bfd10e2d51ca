"""Why a recording cannot be judged, and what to do about it."""

import numpy as np

from analysis.cleaning.hum import Hum
from analysis.cleaning.resampling import Conditioned
from analysis.findings.catalogue import finding
from analysis.findings.sentences import RECORD_LEAD_I, RETAKE
from analysis.measurement.symmetry import TOO_NOISY
from analysis.recording import Channel
from analysis.result import Finding, Stretch
from analysis.signals.beat_series import Beats

# With less than this, nothing is measured, not even a heart rate.
SHORTEST_S = 5.0
FEWEST_BEATS = 4
FEWEST_INTERVALS = 2
# Below the first rate a QRS complex falls between the samples. Below the second the beats are
# found, but the recorder's own filter has bent the T wave's slopes.
LEAST_RATE_FOR_BEATS_HZ = 40.0
LEAST_RATE_FOR_SHAPE_HZ = 90.0
# "No findings" needs half of the recording, or else this much of it.
ENOUGH_SIGNAL_S = 30.0
# Where there is no heartbeat, a flat trace or hum is named as the cause above these shares,
# of the time and of the power.
FLAT_SHARE = 0.5
HUM_SHARE = 0.5


def before_analysis(channel: Channel) -> Finding | None:
    if channel.rate_hz < LEAST_RATE_FOR_BEATS_HZ:
        return rate_too_low(channel)
    if channel.duration_s < SHORTEST_S:
        return finding("too_short", seconds=channel.duration_s, least_s=SHORTEST_S)
    return None


def rate_too_low(channel: Channel) -> Finding | None:
    if channel.rate_hz >= LEAST_RATE_FOR_SHAPE_HZ:
        return None
    return finding("sampling_rate_too_low", rate_hz=channel.rate_hz)


def no_heartbeat(beats: Beats, lead: Conditioned, hum: Hum | None) -> Finding | None:
    if (
        beats.usable.sum() >= FEWEST_BEATS
        and np.isfinite(beats.interval_s).sum() >= FEWEST_INTERVALS
    ):
        return None
    missing_s = sum(stretch.end_s - stretch.start_s for stretch in lead.missing)
    if missing_s > FLAT_SHARE * len(lead.samples) / lead.rate_hz:
        return finding("flat_line")
    return finding("mains_hum" if hum and hum.share > HUM_SHARE else "no_heartbeat")


def too_few_cycles() -> Finding:
    return finding("too_few_cycles")


def too_little_signal(duration_s: float, rejected: tuple[Stretch, ...]) -> Finding | None:
    good_s = duration_s - sum(stretch.end_s - stretch.start_s for stretch in rejected)
    if good_s >= max(SHORTEST_S, min(ENOUGH_SIGNAL_S, duration_s / 2)):
        return None
    return finding("too_little_signal", readable_s=round(good_s, 3), seconds=duration_s)


def no_beta_t(reason: str | None) -> Finding:
    advice = RETAKE if reason == TOO_NOISY else RECORD_LEAD_I
    return finding("no_beta_t", reason=reason, advice=advice)
