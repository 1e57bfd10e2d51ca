"""The data behind a recording's charts, cut to what is in view."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.signals.arrays import Floats
from analysis.signals.portrait import trajectory
from webapp.ecg.recordings import episodes
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_array, read_cycles, read_signal

LONGEST_STRIP_S = 30.0
# Signal on either side of a cycle, so that its derivative has no edge effect.
MARGIN_S = 0.05
# Finer than this adds nothing that a portrait can show.
PORTRAIT_RATE_HZ = 500
# About half an hour. A longer recording shows the intervals around the strip.
MOST_INTERVALS = 2500
# Times of one beat differ by rounding.
SAME_BEAT_S = 0.02

Json = dict[str, Any]


def overview(result: Result) -> Json:
    report = result.report
    keys = ("duration_s", "calibrated", "lead", "windows", "window", "alpha_qrs_deg")
    names = ("time_s", "z", "dz", "time_domain_mean")
    averaged = dict(zip(names, map(listed, read_array(result, "averaged")), strict=False))
    return {
        **{key: report[key] for key in keys},
        **report["evidence"],
        "threshold": result.beta_t_threshold,
        "has_kinds": result.has_rhythm_analysis,
        "averaged": averaged or None,
        "lead_averages": _lead_averages(result),
    }


def _lead_averages(result: Result) -> list[Json]:
    names = [lead["name"] for lead in result.lead_traces if lead["is_read"]]
    averages = read_array(result, "lead_averages") if names else ()
    return [{"name": name, "z": listed(z)} for name, (z, _) in zip(names, averages, strict=True)]


def window(result: Result, number: int) -> Json:
    """Return the trajectory of every cycle in one window."""
    span = result.report["windows"][number]
    rate_hz = result.report["evidence"]["rate_hz"]
    cycles = read_cycles(result)
    margin = round(MARGIN_S * rate_hz)
    step = max(1, int(rate_hz // PORTRAIT_RATE_HZ))
    drawn = []
    indices = _between(cycles, span["start_s"], span["end_s"])
    # One reading for all, because in S3 each is a request.
    bounds = cycles[indices.start : indices.stop]
    offset = max(0, int(min(bounds["start"], default=0)) - margin)
    signal = read_signal(result, offset, int(max(bounds["stop"], default=0)) + margin)
    for index in indices:
        start, stop = int(cycles[index]["start"]), int(cycles[index]["stop"])
        first = max(0, start - margin)
        samples = signal[first - offset : stop + margin - offset]
        z, dz = trajectory(samples, rate_hz) if len(samples) else (samples, samples)
        own = slice(start - first, stop - first, step)
        drawn.append(_cycle(cycles, index) | {"z": listed(z[own]), "dz": listed(dz[own])})
    return {"number": number, **span, "cycles": drawn}


def strip(result: Result, start_s: float, length_s: float) -> Json:
    rate_hz = result.report["evidence"]["rate_hz"]
    start_s = min(max(0.0, start_s), result.report["duration_s"])
    end_s = start_s + min(length_s, LONGEST_STRIP_S)
    first, stop = int(start_s * rate_hz), int(end_s * rate_hz) + 1
    cycles = read_cycles(result)
    return {
        "start_s": start_s,
        "length_s": length_s,
        "first_sample_s": first / rate_hz,
        "samples": listed(read_signal(result, first, stop)),
        "recorded": listed(_levelled(read_signal(result, first, stop, as_recorded=True))),
        "cycles": [_cycle(cycles, index) for index in _between(cycles, start_s, end_s)],
        "episodes": episodes.between(result, start_s, end_s),
        "rejected": [
            stretch
            for stretch in result.report["rejected"]
            if stretch["start_s"] < end_s and stretch["end_s"] > start_s
        ],
    }


def rhythm(result: Result, around_s: float) -> Json:
    """Return the normal-to-normal intervals and the others. With no variability, all count."""
    beats_s = read_cycles(result)["time_s"]
    centre = int(np.searchsorted(beats_s, around_s))
    first = max(0, min(centre - MOST_INTERVALS // 2, len(beats_s) - 1 - MOST_INTERVALS))
    stop = first + MOST_INTERVALS + 1
    start_s = float(beats_s[first]) if first else 0
    end_s = float(beats_s[stop - 1]) if stop < len(beats_s) else result.report["duration_s"]
    every = _intervals(beats_s[first:stop], result.report["rejected"])
    main = read_array(result, "nn") if result.report["hrv"] else every
    time_s, nn_ms = main[:, (main[0] > start_s + SAME_BEAT_S) & (main[0] < end_s + SAME_BEAT_S)]
    next_s = np.append(time_s, np.inf)[np.searchsorted(time_s, every[0] - SAME_BEAT_S)]
    other_s, other_ms = every[:, next_s > every[0] + SAME_BEAT_S]
    # Two intervals are successive when the later starts at the earlier's end.
    successive = np.abs(np.diff(time_s) - nn_ms[1:] / 1000) < SAME_BEAT_S
    return {
        "start_s": start_s,
        "end_s": end_s,
        "is_normal_only": bool(result.report["hrv"]),
        "time_s": np.round(time_s, 3).tolist(),
        "nn_ms": np.round(nn_ms, 1).tolist(),
        "follows_previous": [False, *successive.tolist()][: len(time_s)],
        "other_time_s": np.round(other_s, 3).tolist(),
        "other_ms": np.round(other_ms, 1).tolist(),
        "episodes": episodes.between(result, start_s, end_s),
    }


def _intervals(beats_s: Floats, rejected: list[Json]) -> Floats:
    """Return each one's end and its length in ms. Signal that was left out may hide beats."""
    is_whole = np.ones(len(beats_s[1:]), bool)
    for part in rejected:
        is_whole &= (beats_s[1:] <= part["start_s"]) | (beats_s[:-1] >= part["end_s"])
    return np.stack([beats_s[1:], 1000 * np.diff(beats_s)])[:, is_whole]


def atypical_indices(cycles: NDArray[Any], reason: str) -> list[int]:
    wanted = cycles["atypical"] & ((cycles["reason"] == reason.encode()) if reason else True)
    return [int(index) for index in np.flatnonzero(wanted)]


def atypical_spans_s(result: Result, from_s: float, to_s: float) -> list[list[float]]:
    """Return the start and end of each atypical cycle that reaches into this time."""
    cycles = read_cycles(result)
    cycles = cycles[cycles["atypical"]]
    rate_hz = result.report["evidence"]["rate_hz"]
    spans = np.column_stack([cycles["start"], cycles["stop"]]) / rate_hz
    return list(spans[(spans[:, 1] > from_s) & (spans[:, 0] < to_s)].tolist())


def describe(cycles: NDArray[Any], indices: list[int]) -> list[Json]:
    return [_cycle(cycles, index) for index in indices]


def _between(cycles: NDArray[Any], start_s: float, end_s: float) -> range:
    return range(*np.searchsorted(cycles["time_s"], (start_s, end_s)))


def _cycle(cycles: NDArray[Any], index: int) -> Json:
    cycle = cycles[index]
    return {
        "index": index,
        "time_s": float(cycle["time_s"]),
        "distance": None if np.isnan(cycle["distance"]) else round(float(cycle["distance"]), 4),
        "atypical": bool(cycle["atypical"]),
        "reason": cycle["reason"].decode() or None,
        "kind": cycle["kind"].decode(),
        "bounds": [int(cycle["start"]), int(cycle["stop"])],
    }


def _levelled(samples: Floats) -> Floats:
    """Shift the samples as a whole, so that slow drift does not carry them off the paper."""
    known = samples[np.isfinite(samples)]
    return samples - float(np.median(known)) if len(known) else samples


def listed(values: Floats) -> list[float | None]:
    """Keep five digits of the largest value, whatever the unit, and turn gaps into null."""
    finite = np.isfinite(values)
    peak = float(np.abs(values[finite]).max(initial=0)) or 1.0
    rounded = np.round(values.astype(float), 4 - int(np.floor(np.log10(peak))))
    return [value if ok else None for value, ok in zip(rounded.tolist(), finite, strict=True)]
