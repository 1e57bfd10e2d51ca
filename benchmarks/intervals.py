"""PR, QRS and QT against the cardiologists' marks in LUDB."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import wfdb
from scipy import signal

import analysis
from analysis.signals.arrays import Floats
from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.table import Row

# The largest mean error and the largest standard deviation, in ms.
TARGETS = {"PR": (10, 15), "QRS": (10, 13), "QT": (15, 25)}
LEAST_SHARE = 0.9
# A stand-in for ambulatory leads: the marked ones at this rate, with this much of NSTDB's noise.
MARKED_LEADS = ("i", "ii", "v5")
AMBULATORY_RATE_HZ, AMBULATORY_NOISE_MV = 250, 0.05
NOISE_WEIGHTS = {"bw": 1.0, "em": 0.5, "ma": 1.0}
NSTDB_RATE_HZ = 360
# LUDB scales each lead to 1 mV, so this is a tenth of the QRS complex.
LOW_T_MV = 0.1


def run(data: Path) -> Iterator[Row]:
    headers = sorted((data / "ludb").glob("*.hea"), key=lambda path: int(path.stem))
    truth = np.array([marked_ms(header) for header in headers])
    ours = np.array([measured_ms(header) for header in headers]) - truth
    theirs = np.array([_neurokit_ms(header) for header in headers]) - truth
    for column, (name, (bias, spread)) in enumerate(TARGETS.items()):
        errors = ours[:, column]
        share = np.isfinite(errors).sum() / np.isfinite(truth[:, column]).sum()
        yield Row(
            f"{name} error, per record",
            f"{_spread(errors)} ms, for {100 * share:.0f} %",
            f"{bias} ± {spread} ms, for {100 * LEAST_SHARE:.0f} %",
            abs(np.nanmean(errors)) <= bias
            and np.nanstd(errors) <= spread
            and share >= LEAST_SHARE,
            f"checking half {_spread(errors[1::2])}; NeuroKit2 {_spread(theirs[:, column])}",
        )
    unmarked = np.isnan(truth[:, 0])
    invented = sum(np.isfinite(measured_ms(headers[i])[0]) for i in np.flatnonzero(unmarked))
    yield Row("PR given where no P wave is marked", f"{invented} of {unmarked.sum()} records")
    yield from _ambulatory_qt(headers[1::2], data / "nstdb")


def _ambulatory_qt(headers: list[Path], nstdb: Path) -> Iterator[Row]:
    noise = sum(weight * first_channel(nstdb / n).samples for n, weight in NOISE_WEIGHTS.items())
    noise = signal.resample_poly(noise, AMBULATORY_RATE_HZ, NSTDB_RATE_HZ)
    leads = [
        (channel, truth_ms)
        for header in headers
        for channel in analysis.read(header).channels
        if (name := channel.name.lower()) in MARKED_LEADS
        and np.isfinite(truth_ms := marked_ms(header, name)[2])
    ]
    errors, low = np.full(len(leads), np.nan), np.zeros(len(leads), bool)
    for i, (channel, truth_ms) in enumerate(leads):
        clean = signal.resample_poly(channel.samples, AMBULATORY_RATE_HZ, round(channel.rate_hz))
        part = noise[i * len(clean) :][: len(clean)]
        noisy = clean + AMBULATORY_NOISE_MV * (part - part.mean()) / part.std()
        result = analyze_channel(analysis.Channel(channel.name, noisy, AMBULATORY_RATE_HZ, "mV"))
        errors[i] = (result.qt_ms or np.nan) - truth_ms
        low[i] = result.t_wave == "biphasic" or abs(result.t_amplitude_mv or 0) < LOW_T_MV
    for name, part in (("every T wave", errors), ("low or biphasic T", errors[low])):
        figure = f"{_spread(part)} ms, for {np.isfinite(part).sum()} of {len(part)} leads"
        yield Row(f"QT error in noise, checking half, {name}", figure, "± 30", np.nanstd(part) < 30)


def measured_ms(header: Path) -> Floats:
    result = analysis.analyze(analysis.read(header), analysis.Options(lead="II"))
    return np.array([result.pr_ms, result.qrs_ms, result.qt_ms], float)


def marked_ms(header: Path, lead: str = "ii") -> Floats:
    """Return the record's median PR, QRS and QT."""
    marks = wfdb.rdann(str(header.with_suffix("")), lead)
    symbols = ["", *marks.symbol, ""]
    time_ms = np.pad(marks.sample * 1000 / marks.fs, 1)
    waves = [
        (
            symbol,
            time_ms[i - 1] if symbols[i - 1] == "(" else np.nan,
            time_ms[i + 1] if symbols[i + 1] == ")" else np.nan,
        )
        for i, symbol in enumerate(symbols)
        if symbol in ("p", "N", "t")
    ]
    pairs = list(pairwise(waves))
    return _medians(
        [qrs[1] - p[1] for p, qrs in pairs if (p[0], qrs[0]) == ("p", "N")],
        [qrs[2] - qrs[1] for qrs in waves if qrs[0] == "N"],
        [t[2] - qrs[1] for qrs, t in pairs if (qrs[0], t[0]) == ("N", "t")],
    )


def _neurokit_ms(header: Path) -> Floats:
    # Imported here, as the tests use this module and do not install the peers.
    from benchmarks import peers

    channel = analysis.read(header).channels[1]
    try:
        marks = peers.neurokit_process(channel.samples.astype(float), channel.rate_hz)
    except (ValueError, IndexError):
        return np.full(3, np.nan)
    p, onset, offset, t = (
        np.array(marks[f"ECG_{name}"], float) * 1000 / channel.rate_hz
        for name in ("P_Onsets", "R_Onsets", "R_Offsets", "T_Offsets")
    )
    return _medians(onset - p, offset - onset, t - onset)


def _medians(*series: Floats | list[float]) -> Floats:
    known = [np.asarray(values)[np.isfinite(values)] for values in series]
    return np.array([np.median(values) if len(values) else np.nan for values in known])


def _spread(errors: Floats) -> str:
    return f"{np.nanmean(errors):+.1f} ± {np.nanstd(errors):.1f}"
