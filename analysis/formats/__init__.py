"""Read an ECG file. The format is told from the content, never from the name."""

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from analysis.formats import archive, limits, wfdb
from analysis.formats.given import UNITS, Given
from analysis.formats.previews import Preview, preview
from analysis.formats.selection import main_file, resolve
from analysis.formats.sniffer import Format, sniff
from analysis.recording import Channel, InputError, Person, Recording, without_nul

__all__ = ["UNITS", "Preview", "preview", "read"]

Source = str | os.PathLike[str]
Part = TypeVar("Part", Channel, Person, Recording)

# The module whose `read(path, given)` reads each format. It is imported on use, with its libraries.
READERS = {
    Format.ALIVECOR: "alivecor",
    Format.BDF: "edf",
    Format.CAPTURE: "capture",
    Format.DICOM: "dicom",
    Format.EDF: "edf",
    Format.HL7_AECG: "aecg",
    Format.ISHNE: "ishne",
    Format.MUSE: "muse",
    Format.OLIMEX: "olimex",
    Format.OPENBCI: "openbci",
    Format.OPENSIGNALS: "opensignals",
    Format.SCP: "scp",
    Format.SIERRA: "sierra",
    Format.TABLE: "table",
    Format.XLSX: "xlsx",
}


def read(
    source: Source | Iterable[Source],
    *,
    rate_hz: float | None = None,
    unit: str | None = None,
    column: str | None = None,
) -> Recording:
    """Return the recording in a file, a zip, or several files that were chosen together.

    `rate_hz` and `unit` supply what the file leaves out; they never overrule what it states.
    `column` names the ECG's column in a table, by its heading or its number.
    """
    if rate_hz is not None and not (math.isfinite(rate_hz) and rate_hz > 0):
        raise InputError("The sampling rate must be a positive number of hertz.", needs="rate")
    if unit is not None and unit not in UNITS:
        raise InputError(f"The unit must be one of {', '.join(UNITS)}.", needs="unit")
    given = Given(rate_hz, unit, column)
    try:
        if isinstance(source, str | os.PathLike):
            chosen, beside = resolve(Path(source))
            return replace(_read(chosen, beside, given), file=os.fspath(source))
        paths = [Path(path) for path in source]
        return _read(paths, paths, given)
    except OSError as error:
        # The exception's own text holds the whole path, which is not for users of a server.
        name = Path(error.filename).name if error.filename else "The file"
        raise InputError(f"{name} cannot be opened: {error.strerror or 'read error'}.") from error


def _read(chosen: list[Path], beside: list[Path], given: Given) -> Recording:
    if len(chosen) == 1 and sniff(chosen[0]) is Format.ZIP:
        with TemporaryDirectory(prefix="phasecardio-") as folder:
            members = archive.unpack(chosen[0], Path(folder))
            return replace(_read_main(members, members, given), file=chosen[0].name)
    return _read_main(chosen, beside, given)


def _read_main(chosen: list[Path], beside: list[Path], given: Given) -> Recording:
    path, kind = main_file(chosen)
    limits.check_size(path)
    if kind is Format.WFDB:
        # The one format whose file names other files.
        reader = partial(wfdb.read, path, beside)
    else:
        reader = partial(import_module(f"{__name__}.{READERS[kind]}").read, path)
    with limits.refusing_damage(path.name, kind.value):
        recording = reader(given)
    if not recording.duration_s:
        raise InputError(f"{path.name} holds no samples.")
    for channel in recording.channels:
        limits.check(len(channel.samples), 1, channel.rate_hz)
    count = len(recording.channels)
    limits.check(sum(len(channel.samples) for channel in recording.channels) / count, count)
    return replace(
        _storable(recording),
        file=path.name,
        channels=tuple(map(_storable, recording.channels)),
        warnings=tuple(map(without_nul, recording.warnings)),
        person=recording.person and _storable(recording.person),
    )


def _storable(part: Part) -> Part:
    texts: dict[str, Any] = {
        name: without_nul(text) for name, text in vars(part).items() if isinstance(text, str)
    }
    return replace(part, **texts)
