"""Read EDF, EDF+ and BDF, after Kemp and Olivan (2003)."""

import re
import warnings
from datetime import datetime
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from analysis.formats import filters, identity, limits
from analysis.formats.encoding import decode
from analysis.formats.gaps import describe_gaps, open_gaps
from analysis.formats.given import Given
from analysis.recording import InputError, Person, Recording
from analysis.signals.arrays import Floats

_RECORD_COUNT = slice(236, 244)
_SIGNAL_COUNT = slice(252, 256)
# EDF+ gives these two fields a layout. In plain EDF they are free text, which is not guessed at.
_PATIENT = re.compile(r"(\S+) ([FMX]) (X|\d\d-\w{3}-\d{4}) (\S+)", re.IGNORECASE)
_EQUIPMENT = re.compile(r"Startdate \S+ \S+ \S+ (\S+)")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_SAMPLE_BYTES = {"EDF": 2, "BDF": 3}
# Onsets are rounded, so a data record may seem to overlap the next by this share of its length.
MAX_OVERLAP_SHARE = 0.01


def read(path: Path, given: Given) -> Recording:
    with path.open("rb") as file:
        head = file.read(256)
    name = "BDF" if head.startswith(b"\xff") else "EDF"
    try:
        limits.check(0, int(head[_SIGNAL_COUNT]))
        limits.check(path.stat().st_size / _SAMPLE_BYTES[name], 1)
        with warnings.catch_warnings():
            # What edfio warns of is found again below, and told in plainer words.
            warnings.simplefilter("ignore")
            # Latin-1 keeps every byte, so that µ and ° can be decoded properly afterwards.
            reader = edfio.read_bdf if name == "BDF" else edfio.read_edf
            edf = reader(path, header_encoding="latin-1")
            return _recording(edf, name, _records(edf, name, head, path, given), given)
    except InputError:
        raise
    except (ValueError, ArithmeticError, LookupError, UnboundLocalError, StopIteration) as error:
        raise InputError(f"The header of this {name} file is damaged or cut short.") from error


def _records(edf: Any, name: str, head: bytes, path: Path, given: Given) -> int:
    """Return how many data records are sound. edfio counts trailing bytes as records too."""
    held, announced = int(edf.num_data_records), int(head[_RECORD_COUNT])
    if held <= 0:
        raise InputError(f"This {name} file holds a header but no samples.")
    # The count stays -1 or 0 when a recorder did not close its file.
    records = min(held, announced) if announced > 0 else held
    samples = sum(signal.samples_per_data_record for signal in edf._signals)
    used_bytes = edf.bytes_in_header_record + records * samples * _SAMPLE_BYTES[name]
    if held < announced:
        given.warn(
            f"The file is cut short: it holds {held:,} of the {announced:,} data records "
            "that its header announces."
        )
    elif excess := path.stat().st_size - used_bytes:
        given.warn(f"{excess:,} bytes after the last data record were left out.")
    return records


def _recording(edf: Any, name: str, records: int, given: Given) -> Recording:
    if not edf.signals:
        raise InputError(f"This {name} file holds annotations but no signal.")
    if not 0 < edf.data_record_duration < np.inf:
        raise ValueError("no duration")
    most = max(1, *(signal.samples_per_data_record for signal in edf.signals))
    limits.check(records * most, 1, most / edf.data_record_duration)
    pauses_s = _pauses_s(edf, records)
    channels = []
    for number, signal in enumerate(edf.signals, 1):
        label = _text(signal.label) or f"ch{number}"
        samples = _physical(signal, records)
        if samples is None:
            given.warn(f"Channel {label} was left out: its header gives no valid range.")
            continue
        rate_hz = given.rate(round(signal.sampling_frequency, 9))
        missing = np.rint(pauses_s * rate_hz)
        gaps = np.flatnonzero(missing > 0)
        if len(gaps):
            given.warn(describe_gaps(len(gaps), pauses_s[gaps].sum()))
        before = (gaps + 1) * signal.samples_per_data_record
        samples = open_gaps(samples, before, missing[gaps], len(edf.signals))
        channel = given.channel(label, samples, rate_hz, _text(signal.physical_dimension))
        channels.append(filters.with_prefiltering(channel, _text(signal.prefiltering)))
    if not channels:
        raise InputError(f"No channel of this {name} file has a valid range in its header.")
    recorded_at = _start(edf, given)
    equipment = _EQUIPMENT.match(_text(edf.local_recording_identification))
    return Recording(
        tuple(channels),
        format=name,
        recorded_at=recorded_at,
        device=identity.device(equipment[1].replace("_", " ").strip("[']")) if equipment else None,
        warnings=given.warnings,
        person=_person(_text(edf.local_patient_identification)),
    )


def _person(field: str) -> Person | None:
    if not (found := _PATIENT.match(field)):
        return None
    code, sex, born, name = found.groups()
    for number, month in enumerate(_MONTHS, 1):
        born = born.upper().replace(month, str(number))
    # Spaces are written as underscores. Only a comma tells which part is the family name.
    family_name, _, given_name = name.replace("_", " ").partition(",")
    return identity.person(code, family_name, given_name, identity.day(born, "%d-%m-%Y"), sex)


def _physical(signal: Any, records: int) -> Floats | None:
    try:
        gain = (signal.physical_max - signal.physical_min) / (
            signal.digital_max - signal.digital_min
        )
    except (ValueError, ZeroDivisionError):
        return None
    if not gain or not np.isfinite(gain) or signal.samples_per_data_record <= 0:
        return None
    samples: Floats = signal.digital[: records * signal.samples_per_data_record].astype(np.float32)
    # The offset goes first, in counts, where single precision loses nothing.
    samples += signal.physical_max / gain - signal.digital_max
    samples *= gain
    return samples


def _pauses_s(edf: Any, records: int) -> Floats:
    """Return the pause after each data record but the last. Only EDF+D and BDF+D have any."""
    if not edf.reserved.startswith(("EDF+D", "BDF+D")):
        return np.empty(0)
    # edfio has no public way to the onsets, which open each record's annotations.
    rows = edf._timekeeping_signal.digital.reshape(edf.num_data_records, -1)[:records]
    onsets = [re.match(rb"[-+][\d.]+(?=\x14)", row.tobytes()) for row in rows]
    onsets_s = np.array([float(onset[0]) if onset else np.nan for onset in onsets])
    pauses_s: Floats = np.diff(onsets_s) - edf.data_record_duration
    if not np.all(pauses_s > -MAX_OVERLAP_SHARE * edf.data_record_duration):
        raise InputError("The times of this file's data records are missing or out of order.")
    return pauses_s


def _start(edf: Any, given: Given) -> datetime | None:
    try:
        start = datetime.combine(edf.startdate, edf.starttime)
    except edfio.AnonymizedDateError:
        return None
    except (ValueError, LookupError):
        given.warn(identity.INVALID_DATE)
        return None
    # The format's first possible day stands for "unknown".
    return None if start.date() == datetime(1985, 1, 1).date() else start


def _text(field: str) -> str:
    return decode(field.encode("latin-1").replace(b"\0", b" ") + b" ").strip()
