"""A synthetic ECG that comes with its own truth.

Gritsenko and Fainzilberg (2013), formulas 3 to 7: a cycle is a sum of six asymmetric Gaussians
whose parameters vary from cycle to cycle. Departures: centres count from the R peak, the T wave
follows the heart rate, and a wave may have a profile other than the Gaussian.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from analysis.recording import Channel, Recording
from analysis.signals.arrays import Floats

Profile = Literal["gaussian", "cosine", "sech"]
BeatKind = Literal["sinus", "ventricular", "atrial"]

# An extrasystole comes after this share of the sinus interval.
COUPLING = {"sinus": 1.0, "ventricular": 0.62, "atrial": 0.68}
# No profile is above a microvolt this many widths from its centre.
WAVE_REACH = 7
# In widths. They make the other profiles about as wide as the Gaussian.
COSINE_REACH, SECH_SCALE = 2.6, 0.8
# Far from its centre, the square of cosh would overflow.
MAX_COSH_ARGUMENT = 30
# No beat lies nearer to the end, which would cut its QRS complex.
END_MARGIN_S = 0.1
# Breathing, and a slower creep of the electrodes: the share of the drift, and the frequency in Hz.
DRIFTS = ((0.7, 0.25), (0.3, 0.07))
TREMOR_BAND_HZ = (15, 90)
# A jolt of an electrode is a sine under a Gaussian envelope.
JOLT_MV, JOLT_WIDTH_S, JOLT_HZ = 2.5, 0.2, 4


@dataclass(frozen=True)
class Wave:
    amplitude_mv: float
    centre_s: float
    width_before_s: float
    width_after_s: float
    profile: Profile = "gaussian"

    def at(self, time_s: Floats) -> Floats:
        offset = time_s - self.centre_s
        u = np.abs(offset) / np.where(offset < 0, self.width_before_s, self.width_after_s)
        if self.profile == "cosine":
            return self.amplitude_mv * np.cos(np.minimum(u / COSINE_REACH, 1) * np.pi / 2) ** 2
        if self.profile == "sech":
            return self.amplitude_mv / np.cosh(np.minimum(SECH_SCALE * u, MAX_COSH_ARGUMENT)) ** 2
        return self.amplitude_mv * np.exp(-0.5 * u**2)


@dataclass(frozen=True)
class Shape:
    """One cycle at 60 beats a minute. The default is a healthy lead I."""

    p: Wave = Wave(0.11, -0.165, 0.022, 0.020)
    q: Wave = Wave(-0.07, -0.026, 0.007, 0.006)
    r: Wave = Wave(1.0, 0.0, 0.010, 0.009)
    s: Wave = Wave(-0.18, 0.026, 0.007, 0.009)
    st: Wave = Wave(0.0, 0.090, 0.030, 0.060)
    t: Wave = Wave(0.28, 0.275, 0.054, 0.0324)

    @property
    def beta_t(self) -> float:
        """Both limbs share one profile, so their peak speeds are inverse to their widths."""
        return self.t.width_after_s / self.t.width_before_s

    def with_beta_t(self, beta_t: float) -> "Shape":
        """Return the shape with this symmetry and an unchanged T duration."""
        before_s = (self.t.width_before_s + self.t.width_after_s) / (1 + beta_t)
        t = replace(self.t, width_before_s=before_s, width_after_s=before_s * beta_t)
        return replace(self, t=t)


VENTRICULAR = Shape(
    p=Wave(0.0, -0.165, 0.022, 0.020),
    q=Wave(0.0, -0.026, 0.007, 0.006),
    r=Wave(1.3, 0.0, 0.026, 0.022),
    s=Wave(-0.45, 0.065, 0.020, 0.030),
    t=Wave(-0.42, 0.270, 0.070, 0.045),
)


@dataclass(frozen=True)
class Variation:
    """Bounds of the zero-mean, uniform relative change of each parameter in each cycle."""

    amplitude: float = 0.03
    centre: float = 0.01
    width: float = 0.02
    t_centre: float = 0.02
    interval: float = 0.03


@dataclass(frozen=True)
class Interference:
    """External noise. Hum and drift are amplitudes; white noise and tremor are RMS."""

    white_mv: float = 0.0
    tremor_mv: float = 0.0
    hum_mv: float = 0.0
    hum_hz: float = 50.0
    drift_mv: float = 0.0
    # Brief jolts of an electrode, by their times.
    artefacts_s: tuple[float, ...] = ()


@dataclass(frozen=True)
class Model:
    duration_s: float = 60.0
    rate_hz: float = 500.0
    heart_rate_bpm: float = 66.0
    lead: str = "I"
    shape: Shape = field(default_factory=Shape)
    variation: Variation = field(default_factory=Variation)
    interference: Interference = field(default_factory=Interference)
    # The chance that an extrasystole follows a sinus beat: 1 gives bigeminy.
    ventricular_chance: float = 0.0
    atrial_chance: float = 0.0


@dataclass(frozen=True, eq=False)
class Simulation:
    recording: Recording
    # The signal before interference.
    clean_mv: Floats
    beat_times_s: Floats
    beat_kinds: tuple[BeatKind, ...]
    beta_t: float


def simulate(model: Model | None = None, seed: int = 0) -> Simulation:
    """Return a recording drawn from the model, with the truth about it."""
    model = model or Model()
    random = np.random.default_rng(seed)
    time_s = np.arange(round(model.duration_s * model.rate_hz)) / model.rate_hz
    beat_times_s, kinds = _rhythm(model, random)
    clean = np.zeros_like(time_s)
    for beat_s, kind in zip(beat_times_s, kinds, strict=True):
        for wave in _waves(model, kind, random):
            reach_s = WAVE_REACH * max(wave.width_before_s, wave.width_after_s)
            centre_s = beat_s + wave.centre_s
            near = slice(*np.searchsorted(time_s, (centre_s - reach_s, centre_s + reach_s)))
            clean[near] += wave.at(time_s[near] - beat_s)
    samples = clean + _interference(model, time_s, random)
    recording = Recording((Channel(model.lead, samples, model.rate_hz),), format="synthetic")
    return Simulation(recording, clean, beat_times_s, kinds, model.shape.beta_t)


def _rhythm(model: Model, random: np.random.Generator) -> tuple[Floats, tuple[BeatKind, ...]]:
    sinus_s = 60 / model.heart_rate_bpm
    times: list[float] = []
    kinds: list[BeatKind] = []
    now_s = 0.5 * sinus_s
    kind: BeatKind = "sinus"
    while now_s < model.duration_s - END_MARGIN_S:
        times.append(now_s)
        kinds.append(kind)
        draw = random.random() if kind == "sinus" else np.inf
        # A ventricular beat leaves the sinus node running, hence its compensatory pause.
        pause = 1 - COUPLING["ventricular"] if kind == "ventricular" else 0
        if draw < model.ventricular_chance:
            kind = "ventricular"
        elif draw < model.ventricular_chance + model.atrial_chance:
            kind = "atrial"
        else:
            kind = "sinus"
        wobble = 1 + model.variation.interval * random.uniform(-1, 1)
        now_s += sinus_s * (COUPLING[kind] + pause) * wobble
    return np.array(times), tuple(kinds)


def _waves(model: Model, kind: BeatKind, random: np.random.Generator) -> list[Wave]:
    shape = VENTRICULAR if kind == "ventricular" else model.shape
    # Repolarisation shortens with the cube root of the interval (Fridericia).
    pace = (60 / model.heart_rate_bpm) ** (1 / 3)
    bounds = model.variation
    waves = []
    for wave, stretch, centre_bound in (
        (shape.p, min(pace, 1.0), bounds.centre),
        (shape.q, 1.0, bounds.centre),
        (shape.r, 1.0, bounds.centre),
        (shape.s, 1.0, bounds.centre),
        (shape.st, pace, bounds.centre),
        (shape.t, pace, bounds.t_centre),
    ):
        limits = np.array([bounds.amplitude, centre_bound, bounds.width, bounds.width])
        amplitude, centre, before, after = 1 + limits * random.uniform(-1, 1, 4)
        waves.append(
            Wave(
                wave.amplitude_mv * amplitude,
                wave.centre_s * centre * stretch,
                wave.width_before_s * before * stretch,
                wave.width_after_s * after * stretch,
                wave.profile,
            )
        )
    return waves


def _interference(model: Model, time_s: Floats, random: np.random.Generator) -> Floats:
    levels = model.interference
    phase = random.uniform(0, 2 * np.pi, 3)
    noise = levels.white_mv * random.standard_normal(len(time_s))
    noise += levels.hum_mv * np.sin(2 * np.pi * levels.hum_hz * time_s + phase[0])
    for (share, drift_hz), start in zip(DRIFTS, phase[1:], strict=True):
        noise += levels.drift_mv * share * np.sin(2 * np.pi * drift_hz * time_s + start)
    if levels.tremor_mv:
        spectrum = np.fft.rfft(random.standard_normal(len(time_s)))
        frequency_hz = np.fft.rfftfreq(len(time_s), 1 / model.rate_hz)
        in_band = (frequency_hz > TREMOR_BAND_HZ[0]) & (frequency_hz < TREMOR_BAND_HZ[1])
        tremor = np.fft.irfft(spectrum * in_band, len(time_s))
        noise += levels.tremor_mv * tremor / tremor.std()
    for jolt_s in levels.artefacts_s:
        offset_s = time_s - jolt_s
        envelope_mv = JOLT_MV * np.exp(-0.5 * (offset_s / JOLT_WIDTH_S) ** 2)
        noise += envelope_mv * np.sin(2 * np.pi * JOLT_HZ * offset_s)
    return noise
