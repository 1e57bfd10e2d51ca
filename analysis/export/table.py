"""Write the samples as CSV: a row for each moment, and an empty cell for a missing sample."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.export.beats import NO_BEATS, Beats
from analysis.recording import Channel, InputError, Recording

# Half an hour of twelve leads at 500 Hz, and about 100 MB of text.
MOST_SAMPLES = 11_000_000


def encode(recording: Recording, name: str, beats: Beats = NO_BEATS) -> dict[str, bytes]:
    """Return a table for each sampling rate, by its file's name. Nothing is resampled."""
    if (samples := sum(len(channel.samples) for channel in recording.channels)) > MOST_SAMPLES:
        raise InputError(
            f"The recording has {samples:,} samples, and a CSV takes at most {MOST_SAMPLES:,}. "
            "Export it as EDF+ or WFDB."
        )
    rates_hz = dict.fromkeys(channel.rate_hz for channel in recording.channels)
    # A derived lead is not stored, but shares its rate with the leads that gave it.
    beats_hz = [each.rate_hz for each in recording.channels if each.name == beats.lead] or rates_hz
    tables = {}
    for rate_hz in rates_hz:
        channels = [channel for channel in recording.channels if channel.rate_hz == rate_hz]
        suffix = f"-{rate_hz:.12g}Hz" if len(rates_hz) > 1 else ""
        tables[f"{name}{suffix}.csv"] = _table(channels, beats if rate_hz in beats_hz else NO_BEATS)
    return tables


def _table(channels: Sequence[Channel], beats: Beats) -> bytes:
    rate_hz = channels[0].rate_hz
    rows = max(len(channel.samples) for channel in channels)
    columns = [pd.Series((np.arange(rows) / rate_hz).round(7), name="time (s)")]
    columns += [pd.Series(channel.samples, name=_heading(channel)) for channel in channels]
    if beats.lead:
        labels = {min(round(time_s * rate_hz), rows - 1): label for time_s, label in beats.marks}
        columns.append(pd.Series(labels, name="beat label", dtype=object))
    output = io.BytesIO()
    # Without the byte-order mark Excel reads UTF-8 as the local code page.
    pd.concat(columns, axis=1).to_csv(output, index=False, encoding="utf-8-sig")
    return output.getvalue()


def _heading(channel: Channel) -> str:
    """The name is untrusted: a spreadsheet must not run any part of it as a formula."""
    heading = " ".join(f"{channel.name} ({channel.unit})".replace(";", " ").split())
    return f"'{heading}" if heading[0] in "=+-@＝＋－＠" else heading
