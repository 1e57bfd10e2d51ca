"""Why a recording cannot be judged, and what to do about it."""

import numpy as np

from analysis.cleaning.hum import Hum
from analysis.cleaning.resampling import Conditioned
from analysis.measurement.averaged_cycle import TOO_NOISY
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

RETAKE = "Check the electrodes, rest the arms, keep still and record again."
URGENT = "If the person feels unwell, get medical help first."


def before_analysis(channel: Channel) -> Finding | None:
    if channel.rate_hz < LEAST_RATE_FOR_BEATS_HZ:
        return rate_too_low(channel)
    if channel.duration_s < SHORTEST_S:
        return Finding(
            "too_short",
            f"The recording lasts {channel.duration_s:.1f} s. It must last at least "
            f"{SHORTEST_S:.0f} s; record for 30 to 60 s if you can.",
        )
    return None


def rate_too_low(channel: Channel) -> Finding | None:
    if channel.rate_hz >= LEAST_RATE_FOR_SHAPE_HZ:
        return None
    return Finding(
        "sampling_rate_too_low",
        f"The sampling rate of {channel.rate_hz:g} Hz is too low for β_T and the shape of the "
        "waves. Record at 100 Hz or more; 250 Hz is better.",
    )


def no_heartbeat(beats: Beats, lead: Conditioned, hum: Hum | None) -> Finding | None:
    if (
        beats.usable.sum() >= FEWEST_BEATS
        and np.isfinite(beats.interval_s).sum() >= FEWEST_INTERVALS
    ):
        return None
    missing_s = sum(stretch.end_s - stretch.start_s for stretch in lead.missing)
    if missing_s > FLAT_SHARE * len(lead.samples) / lead.rate_hz:
        return Finding("flat_line", f"The trace is flat or missing. {RETAKE} {URGENT}")
    if hum and hum.share > HUM_SHARE:
        return Finding(
            "mains_hum",
            "The trace holds mains hum and no heartbeat. Check the electrodes, move away from "
            "power cables and chargers, and record again.",
        )
    return Finding("no_heartbeat", f"No heartbeat can be told from the noise. {RETAKE} {URGENT}")


def too_few_cycles() -> Finding:
    return Finding(
        "too_few_cycles", f"Too few whole cycles are alike to be averaged. {RETAKE} {URGENT}"
    )


def too_little_signal(duration_s: float, rejected: tuple[Stretch, ...]) -> Finding | None:
    good_s = duration_s - sum(stretch.end_s - stretch.start_s for stretch in rejected)
    if good_s >= max(SHORTEST_S, min(ENOUGH_SIGNAL_S, duration_s / 2)):
        return None
    return Finding(
        "too_little_signal", f"Only {good_s:.0f} of {duration_s:.0f} s can be read. {RETAKE}"
    )


def no_beta_t(reason: str | None) -> Finding:
    advice = RETAKE if reason == TOO_NOISY else "Record lead I, at rest."
    return Finding("no_beta_t", f"β_T cannot be measured. {reason} {advice}")
