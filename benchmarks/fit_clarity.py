"""Fit the weights that tell beats from noise: `python -m benchmarks.fit_clarity DATA_FOLDER`."""

import argparse
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import signal
from sklearn.linear_model import LogisticRegression

import analysis
from analysis.beats import clarity
from analysis.beats.quality import find_readable_beats
from analysis.cleaning.hum import remove_hum
from analysis.cleaning.resampling import condition
from analysis.signals.arrays import Floats
from analysis.signals.windows import window_edges_s
from benchmarks.datasets import TUNING_HALF, first_channel
from benchmarks.score_examples import ptb_xl_rows

RECORDS_PATH = Path(__file__).with_name("fit_clarity_records.txt")
# The noise records last 30 minutes, so their second half is left for the benchmark.
NOISE_S, MIT_BIH_S, PIECE_S = 900, 240, 10
PTB_XL_EVERY = 4
WALKS = 150
INVERSE_PENALTY = 10.0
# The weights decide which beats a window keeps, so the fit is repeated from its own result.
ROUNDS = 4
# A regression's scale is free. It is set so that the best noise falls this short of a heartbeat.
NOISE_MARGIN = 0.5
FIRST_GUESS = 3.0


@dataclass(frozen=True, eq=False)
class Piece:
    """The peaks that the detector found in one window, before any was judged."""

    samples: Floats
    position: Floats
    rate_hz: float
    likeness: Floats
    prominence: Floats
    agreement: Floats
    recurrence: Floats

    def signs(self, weights: Floats) -> Floats | None:
        kept = ~clarity.in_noise(self.recurrence, self.prominence, self.agreement, weights)
        of_beats = (values[kept] for values in (self.likeness, self.prominence, self.agreement))
        return clarity.window_signs(self.samples, self.position[kept], self.rate_hz, *of_beats)


def pieces(channel: analysis.Channel, length_s: float) -> Iterator[Piece]:
    size = round(PIECE_S * channel.rate_hz)
    for samples in channel.samples[: int(length_s // PIECE_S) * size].reshape(-1, size):
        lead, _ = remove_hum(condition(replace(channel, samples=samples)), channel.rate_hz)
        with (
            mock.patch.object(clarity, "in_noise", side_effect=lambda x, *_: x > np.inf) as beats,
            mock.patch.object(clarity, "heartbeat_evidence", return_value=np.inf) as window,
        ):
            find_readable_beats(lead, "maxsubmin", window_edges_s(PIECE_S))
        piece = Piece(*window.call_args.args, recurrence=beats.call_args.args[0])
        # Otherwise a peak was dropped for its height, which no weight decides.
        if len(piece.recurrence) == len(piece.position):
            yield piece


def walk(random: np.random.Generator, rate_hz: float = 250.0) -> analysis.Channel:
    """Return footsteps on a loose electrode: jumps that fade. The noise records keep no time."""
    jumps = np.zeros(round(PIECE_S * rate_hz))
    at_s = np.cumsum(random.uniform(0.45, 0.9) * random.normal(1, 0.04, 3 * PIECE_S))
    at = (at_s[at_s < PIECE_S] * rate_hz).astype(int)
    jumps[at] = random.normal(1, 0.2, len(at))
    fading = signal.lfilter([1], [1, -np.exp(-1 / (random.uniform(0.1, 0.4) * rate_hz))], jumps)
    samples = signal.lfilter(*signal.butter(2, random.uniform(5, 15), fs=rate_hz), fading)
    noise = random.normal(0, random.uniform(0.1, 0.3), len(samples))
    return analysis.Channel("I", samples + noise, rate_hz)


def fit(hearts: list[Piece], noises: list[Piece]) -> Floats:
    weights = np.full(len(clarity.SIGNS), FIRST_GUESS)
    for _ in range(ROUNDS):
        real, false = (
            np.array([signs for piece in group if (signs := piece.signs(weights)) is not None])
            for group in (hearts, noises)
        )
        regression = LogisticRegression(C=INVERSE_PENALTY, class_weight="balanced", max_iter=1000)
        regression.fit(np.vstack([real, false]), np.repeat([1, 0], [len(real), len(false)]))
        weights = regression.coef_[0]
        weights *= (clarity.LEAST_EVIDENCE - NOISE_MARGIN) / (false @ weights).max()
        passed = (real @ weights >= clarity.LEAST_EVIDENCE).sum()
        print(f"{weights.round(2)}: a heartbeat in {passed} of {len(hearts)} pieces of ECG")
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    rows = ptb_xl_rows(data, set_aside=False)[::PTB_XL_EVERY]
    ecgs = {f"mitdb/{number}": MIT_BIH_S for number in TUNING_HALF}
    ecgs |= {f"ptbxl12/{row['record']}": PIECE_S for row in rows}
    noise = {f"nstdb/{name}": NOISE_S for name in ("bw", "em", "ma")}
    hearts, noises = (
        [piece for name, s in group.items() for piece in pieces(first_channel(data / name), s)]
        for group in (ecgs, noise)
    )
    random = np.random.default_rng(0)
    noises += [piece for _ in range(WALKS) for piece in pieces(walk(random), PIECE_S)]
    weights = fit(hearts, noises)
    lines = [
        "# The weights of clarity.py, written by `python -m benchmarks.fit_clarity`.",
        f"# Fitted on the records in benchmarks/{RECORDS_PATH.name}, and synthetic footsteps.",
        *(f"{name} = {weight:.2f}" for name, weight in zip(clarity.SIGNS, weights, strict=True)),
    ]
    clarity.WEIGHTS_PATH.write_text("\n".join(lines) + "\n", encoding="utf-8")
    RECORDS_PATH.write_text(textwrap.fill(" ".join(ecgs | noise), 100) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
