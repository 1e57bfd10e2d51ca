"""From a recording to its ECG–pulse portrait, stage by stage."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from analysis.beats.quality import find_readable_beats
from analysis.cleaning.hum import remove_hum
from analysis.cleaning.resampling import condition
from analysis.recording import Channel, InputError, Recording
from analysis.signals.arrays import Floats, Indices, Mask, Points
from analysis.signals.leads import candidate_leads
from analysis.signals.windows import window_edges_s
from analysis.two_signals.channel import pulse_channel
from analysis.two_signals.outline import trace_outline
from analysis.two_signals.usable import FEWEST_BEATS, sound_beats, typical_beats

# Zero-phase bands. Their lower edge takes out breathing, which would smear the portrait.
ECG_BAND_HZ = (0.5, 40.0)
PULSE_BAND_HZ = (0.5, 10.0)
FILTER_ORDER = 2
# A slower channel cannot hold the pulse wave's band.
LOWEST_RATE_HZ = 2 * PULSE_BAND_HZ[1]
SHORTEST_S = 5.0
# The pulse's delay drifts with blood pressure, so a portrait is of about a minute.
STRETCH_S = 60.0
# Of a long recording, this many stretches are tried, spread over its length.
MOST_STRETCHES = 10
# A longer interval is a pause or a missed beat.
LONGEST_BEAT_S = 2.5


@dataclass(frozen=True, eq=False)
class PulsePortrait:
    lead: str
    pulse_name: str
    # Where in the recording the stretch begins.
    start_s: float
    rate_hz: float
    # On one clock, each from its median level and in heights of its usual beat. NaN in a gap.
    ecg: Floats
    pulse: Floats
    # The first sample of each beat and of the next, a row a beat.
    bounds: Indices
    kept: Mask
    # ECG + i pulse.
    outline: Points


def portrait(recording: Recording, lead: str | None = None) -> PulsePortrait:
    """Return the portrait of the first stretch that has one, or raise the first reason why not."""
    pulse = pulse_channel(recording)
    if pulse is None:
        raise InputError("The recording has no pulse wave: no channel is named Pleth or PPG.")
    if pulse.rate_hz < LOWEST_RATE_HZ:
        raise InputError(
            f"The pulse wave is sampled at {pulse.rate_hz:g} Hz, and its shape needs "
            f"{LOWEST_RATE_HZ:g} Hz or more."
        )
    others = replace(recording, channels=tuple(c for c in recording.channels if c is not pulse))
    if not others.channels:
        raise InputError("The recording has a pulse wave but no ECG.")
    refusals = []
    for ecg in candidate_leads(others, lead):
        shared_s = min(ecg.duration_s, pulse.duration_s)
        if shared_s < SHORTEST_S:
            raise InputError(
                f"The ECG and the pulse wave share {shared_s:.1f} s, and need {SHORTEST_S:g} s."
            )
        count = max(1, round(shared_s / STRETCH_S))
        length_s = shared_s / count
        for number in np.linspace(0, count - 1, min(count, MOST_STRETCHES)).round():
            try:
                return _of_stretch(ecg, pulse, float(number * length_s), length_s)
            except InputError as refusal:
                refusals.append(refusal)
    raise refusals[0]


def _of_stretch(ecg: Channel, pulse: Channel, start_s: float, length_s: float) -> PulsePortrait:
    ecg, ecg_start_s = _cut(ecg, start_s, length_s)
    pulse, pulse_start_s = _cut(pulse, start_s, length_s)
    lead, _ = remove_hum(condition(ecg), ecg.rate_hz)
    beats, _ = find_readable_beats(lead, "maxsubmin", window_edges_s(length_s), ())
    position = np.rint(beats.position).astype(int)
    bounds = np.column_stack([position[:-1], position[1:]])
    readable = beats.usable[:-1] & beats.usable[1:]
    readable &= np.diff(position) < LONGEST_BEAT_S * lead.rate_hz
    if readable.sum() < FEWEST_BEATS:
        raise InputError(
            f"An outline needs {FEWEST_BEATS} whole, readable beats, and lead {ecg.name} has "
            f"{readable.sum()}. Check the electrodes, and record for longer."
        )

    # The two cuts fall on different instants when the rates differ.
    time_s = np.arange(len(lead.samples)) / lead.rate_hz + ecg_start_s - pulse_start_s
    kept = readable.copy()
    kept[kept] = sound_beats(pulse, np.maximum(time_s.take(bounds[kept], mode="clip"), 0))
    wave = condition(pulse)
    wave_s = np.arange(len(wave.samples)) / wave.rate_hz
    x = _bandpass(lead.samples, lead.rate_hz, ECG_BAND_HZ)
    y = _bandpass(wave.samples, wave.rate_hz, PULSE_BAND_HZ)
    gapped_y = np.interp(time_s, wave_s, wave.with_gaps(y.copy()))
    y = np.interp(time_s, wave_s, y)
    kept[kept] = typical_beats(x, y, bounds[kept], lead.rate_hz)

    x, y = _scaled(lead.with_gaps(x), bounds[kept]), _scaled(gapped_y, bounds[kept])
    loops = [np.nan_to_num(x[a:b]) + 1j * np.nan_to_num(y[a:b]) for a, b in bounds[kept]]
    outline = trace_outline(loops)
    return PulsePortrait(
        ecg.name, pulse.name, ecg_start_s, lead.rate_hz, x, y, bounds, kept, outline
    )


def _cut(channel: Channel, start_s: float, length_s: float) -> tuple[Channel, float]:
    """Return a stretch of the channel, and the exact time of its first sample."""
    first = round(start_s * channel.rate_hz)
    samples = channel.samples[first : first + round(length_s * channel.rate_hz)]
    return replace(channel, samples=samples), first / channel.rate_hz


def _bandpass(samples: Floats, rate_hz: float, band_hz: tuple[float, float]) -> Floats:
    sections = signal.butter(FILTER_ORDER, band_hz, "bandpass", fs=rate_hz, output="sos")
    # A mirror keeps the level at an end that falls on a crest.
    return np.asarray(
        signal.sosfiltfilt(sections, samples, padtype="even", padlen=len(samples) // 2)
    )


def _scaled(samples: Floats, bounds: Indices) -> Floats:
    beats = [np.nan_to_num(samples[start:stop]) for start, stop in bounds]
    height = np.median([np.ptp(beat) for beat in beats])
    return np.asarray((samples - np.median(np.concatenate(beats))) / height)
