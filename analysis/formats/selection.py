"""Find the one recording among the files that a user chose."""

from pathlib import Path

from analysis.formats import limits, wfdb_header
from analysis.formats.encoding import decode
from analysis.formats.sniffer import Format, sniff
from analysis.recording import InputError

_NO_RECORDING = (
    Format.COMPRESSED,
    Format.EMPTY,
    Format.MARKUP,
    Format.MATLAB,
    Format.PICTURE,
    Format.SPREADSHEET,
    Format.UNKNOWN,
    Format.ZIP,
)
_TABLES = (Format.TABLE, Format.XLSX)
READABLE = tuple(kind for kind in Format if kind not in _NO_RECORDING)
_WITH_SIGNATURE = tuple(kind for kind in READABLE if kind not in _TABLES)
_ADVICE = "Export the recording as EDF, WFDB or CSV."
MAX_NAMES_SHOWN = 3


def resolve(path: Path) -> tuple[list[Path], list[Path]]:
    """Return the file that a lone path stands for, and the files in its folder that it may name."""
    record = path.parent / f"{path.name}.hea"
    if not path.is_file() and record.is_file():
        path = record
    if path.is_dir():
        raise InputError(f"{path.name or path} is a folder. Choose the recording's own file.")
    if not path.exists():
        raise InputError(f"There is no file named {path.name}.")
    header = path.with_suffix(".hea")
    if header.is_file() and (sniff(path) not in READABLE or path.suffix.lower() == ".dat"):
        path = header
    beside = list(path.parent.iterdir()) if sniff(path) is Format.WFDB else []
    return [path], beside


def main_file(paths: list[Path]) -> tuple[Path, Format]:
    """Return the file to hand to a reader. With two recordings, none is picked in silence."""
    if not paths:
        raise InputError("No file was chosen.")
    kinds = {path: sniff(path) for path in paths}
    mains = [path for path in paths if kinds[path] in _WITH_SIGNATURE]
    segments = {name for path in mains if kinds[path] is Format.WFDB for name in _segments(path)}
    mains = [path for path in mains if path.name.lower() not in segments] or mains
    # Beside those, text is a companion: a README, a list of records, annotations.
    mains = mains or [path for path in paths if kinds[path] in _TABLES]
    if len(mains) > 1:
        names = ", ".join(sorted(path.name for path in mains)[:MAX_NAMES_SHOWN])
        more = ", …" if len(mains) > MAX_NAMES_SHOWN else ""
        raise InputError(
            f"These files hold {len(mains)} recordings ({names}{more}). Choose one at a time."
        )
    if mains:
        return mains[0], kinds[mains[0]]
    path = min(paths, key=lambda path: path.suffix.lower() != ".dat")
    raise InputError(_refusal(path, kinds[path]))


def _segments(header: Path) -> list[str]:
    """Return the headers that are only parts of this one's record."""
    limits.check_size(header, wfdb_header.MAX_BYTES)
    names = wfdb_header.segment_names(decode(header.read_bytes()))
    return [f"{name}.hea".lower() for name in names]


def _refusal(path: Path, kind: Format) -> str:
    if kind is Format.EMPTY:
        return f"{path.name} is empty."
    if kind is Format.ZIP:
        return f"{path.name} is a zip archive among other files or in another zip. Choose it alone."
    if kind is Format.PICTURE:
        return f"{path.name} is {kind.value}, and holds no samples to analyse. {_ADVICE}"
    if kind is Format.UNKNOWN and path.suffix.lower() in (".dat", ".atr", ".xyz"):
        return (
            f"{path.name} looks like part of a WFDB record, but its header {path.stem}.hea is "
            "missing. Choose the header and the signal file together."
        )
    if kind is Format.UNKNOWN:
        return f"{path.name} is {kind.value}. {_ADVICE}"
    return f"{path.name} is {kind.value}, which Phasecardio does not read yet. {_ADVICE}"
