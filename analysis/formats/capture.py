"""Phasecardio's own file for a live recording: two lines of text, then float32 rows.

EDF and WFDB hold integers, and would round what the recorder sent.
"""

import json
import math
from datetime import datetime
from pathlib import Path

import numpy as np

from analysis.formats import filters
from analysis.formats.gaps import describe_gaps
from analysis.formats.given import Given
from analysis.recording import InputError, Recording

SIGNATURE = b"PHASECARDIO CAPTURE 1\n"
SAMPLE = np.dtype("<f4")


def encode(recording: Recording) -> bytes:
    """Return the file for channels that share one rate and one length."""
    header = {
        "rate_hz": recording.channels[0].rate_hz,
        "channels": [
            {"name": each.name, "unit": each.unit, "prefiltering": filters.prefiltering(each)}
            for each in recording.channels
        ],
        "device": recording.device,
        "recorded_at": recording.recorded_at and recording.recorded_at.isoformat(),
        "warnings": recording.warnings,
    }
    rows = np.column_stack([each.samples for each in recording.channels]).astype(SAMPLE)
    return SIGNATURE + json.dumps(header).encode() + b"\n" + rows.tobytes()


def read(path: Path, given: Given) -> Recording:
    line, _, body = path.read_bytes().removeprefix(SIGNATURE).partition(b"\n")
    try:
        header = json.loads(line)
        columns = [
            (str(each["name"]), str(each["unit"]), str(each.get("prefiltering", "")))
            for each in header["channels"]
        ]
        stated_hz = float(header["rate_hz"])
        recorded_at = header["recorded_at"] and datetime.fromisoformat(header["recorded_at"])
        device = header["device"] and str(header["device"])
        warnings = [str(warning) for warning in header["warnings"]]
        rows = np.frombuffer(body, SAMPLE).reshape(-1, len(columns))
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(f"{path.name} is a damaged Phasecardio capture.") from error
    if not (len(rows) and 0 < stated_hz < math.inf):
        raise InputError(f"{path.name} holds no samples, or no valid sampling rate.")
    rate_hz = given.rate(stated_hz)
    for warning in warnings:
        given.warn(warning)
    missing = np.isnan(rows).all(axis=1)
    if gaps := np.count_nonzero(np.diff(missing.astype(int), prepend=0) == 1):
        given.warn(describe_gaps(int(gaps), missing.sum() / rate_hz))
    channels = tuple(
        filters.with_prefiltering(given.channel(name, samples.copy(), rate_hz, unit), prefiltering)
        for (name, unit, prefiltering), samples in zip(columns, rows.T, strict=True)
    )
    return Recording(
        channels,
        format="Phasecardio capture",
        recorded_at=recorded_at,
        device=device,
        warnings=given.warnings,
    )
