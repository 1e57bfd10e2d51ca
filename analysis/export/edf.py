"""Write EDF+, after Kemp and Olivan (2003).

The file is continuous (EDF+C), because many readers refuse any other. EDF has no value for
"missing", so a gap holds the last sample, under an annotation that says so.

edfio is not used here: it leaves the choice of a record's duration for an odd rate to its caller,
and counts the records' times in floating point where strict readers compare them exactly.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from analysis.export import edf_header, scale
from analysis.export.beats import NO_BEATS, Beats
from analysis.export.edf_header import Signal
from analysis.export.names import ascii_name, ascii_unit
from analysis.formats.filters import prefiltering
from analysis.recording import Channel, InputError, Recording
from analysis.signals.arrays import Floats, Indices

SAMPLE = np.dtype("<i2")
DIGITAL = (-(2**15), 2**15 - 1)
# The coarsest step in common use for diagnostic ECGs. Rounding to more would blunt the P wave.
MAX_STEP_MV = 0.005
NO_SIGNAL = "No signal"

# Onset and duration in seconds, and text.
Annotation = tuple[float, float, str]


def encode(recording: Recording, beats: Beats = NO_BEATS) -> bytes:
    channels = recording.channels
    duration_s = edf_header.record_duration(channels)
    signals = [_signal(each, n, float(duration_s)) for n, each in enumerate(channels, 1)]
    pairs = list(zip(channels, signals, strict=True))
    records = max(math.ceil(len(each.samples) / signal.per_record) for each, signal in pairs)
    blocks = []
    gaps: dict[tuple[float, float], list[str]] = defaultdict(list)
    for channel, signal in pairs:
        samples = np.full(records * signal.per_record, np.nan)
        samples[: len(channel.samples)] = channel.samples
        for start, stop in _fill_gaps(samples, signal):
            gaps[start / channel.rate_hz, (stop - start) / channel.rate_hz].append(signal.label)
        blocks.append(_counts(samples, signal).reshape(records, -1))
    annotations = [(time_s, 0.0, f"Beat: {label}") for time_s, label in beats.marks]
    for gap, labels in gaps.items():
        everywhere = len(labels) == len(signals)
        texts = [NO_SIGNAL] if everywhere else [f"{NO_SIGNAL} in {label}" for label in labels]
        annotations += [(*gap, text) for text in texts]
    blocks.append(_annotation_block(annotations, records, duration_s))
    ends = Decimal(-1), Decimal(1)
    signals.append(Signal("EDF Annotations", "", ends, DIGITAL, blocks[-1].shape[1]))
    header = edf_header.encode(signals, records, duration_s, recording.recorded_at)
    return b"".join((header, np.hstack(blocks).data))


def _signal(channel: Channel, number: int, record_s: float) -> Signal:
    fitted = scale.fit(channel.samples, bits=16)
    if channel.calibrated and not fitted.is_exact and fitted.step > MAX_STEP_MV:
        raise InputError(
            f"Channel {channel.name} spans {fitted.high - fitted.low:,.0f} mV, too much for the "
            "16 bits of EDF. Export it as WFDB or CSV."
        )
    # The range may not be empty, even for a level line.
    low, high = fitted.low, max(fitted.high, fitted.low + fitted.step)
    digital = DIGITAL
    if fitted.is_exact:
        first, last = (round(end / fitted.step) for end in (low, high))
        low, high = first * fitted.step, last * fitted.step
        digital = first + fitted.baseline, last + fitted.baseline
    return Signal(
        label=ascii_name(channel, number, edf_header.LABEL_WIDTH),
        unit=ascii_unit(channel, edf_header.WIDTH),
        physical=edf_header.physical_range(low, high),
        digital=digital,
        per_record=round(channel.rate_hz * record_s),
        prefiltering=prefiltering(channel),
    )


def _fill_gaps(samples: Floats, signal: Signal) -> Iterator[tuple[int, int]]:
    """Make each gap a level line, in place, and yield its bounds. A jump could pass for a beat."""
    edges = np.flatnonzero(np.diff(~np.isfinite(samples), prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2).tolist():
        beside = start - 1 if start else stop
        samples[start:stop] = samples[beside] if beside < len(samples) else signal.physical[0]
        yield start, stop


def _counts(samples: Floats, signal: Signal) -> Indices:
    """Scale by the range as the header rounds it, since that is what a reader will use."""
    counts = np.interp(samples, [float(end) for end in signal.physical], signal.digital)
    return np.rint(counts, out=counts).astype(SAMPLE)


def _annotation_block(
    annotations: Sequence[Annotation], records: int, record_s: Decimal
) -> Indices:
    """Return a row for each data record: its own time, then the annotations that begin in it."""
    rows = [bytearray(f"+{n * record_s:f}\x14\x14\0".encode()) for n in range(records)]
    for onset_s, length_s, text in sorted(annotations):
        length = f"\x15{length_s:.6f}" if length_s else ""
        row = rows[min(int(onset_s / float(record_s)), records - 1)]
        row += f"+{onset_s:.6f}{length}\x14{text}\x14\0".encode()
    width = math.ceil(max(map(len, rows)) / SAMPLE.itemsize) * SAMPLE.itemsize
    padded = b"".join(row.ljust(width, b"\0") for row in rows)
    return np.frombuffer(padded, SAMPLE).reshape(records, -1)
