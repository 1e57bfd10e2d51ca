"""The averaged cycles of several results, on one scale."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from webapp.ecg.recordings.models import Result, Verdict
from webapp.ecg.recordings.results import read_array


def curves(named: Iterable[tuple[str, Result | None]]) -> dict[str, Any] | None:
    """Counts and millivolts share no scale: if one is uncalibrated, each gets a height of 1."""
    drawn = [
        (place, name, result)
        for place, (name, result) in enumerate(named)
        if result
        and result.verdict != Verdict.UNREADABLE
        and result.report["evidence"]["averaged_count"]
    ]
    calibrated = all(result.report["calibrated"] for *_, result in drawn)
    cycles = [
        {"place": place, "name": name, **_cycle(result, calibrated)}
        for place, name, result in drawn
    ]
    return {"calibrated": calibrated, "cycles": cycles} if cycles else None


def _cycle(result: Result, calibrated: bool) -> dict[str, Any]:
    time_s, z, dz, _ = read_array(result, "averaged").astype(float)
    height = 1 if calibrated else np.ptp(z)
    return {
        "time_ms": np.round(1000 * time_s, 1).tolist(),
        "z": np.round(z / height, 4).tolist(),
        "dz": np.round(dz / height, 3).tolist(),
        "qrs_offset_s": (result.report["evidence"]["boundaries"] or {}).get("qrs_offset_s"),
    }
