"""Turn what was uploaded into groups of files, one for each recording. No file is left out."""

import re
import shutil
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp

from django.utils.translation import gettext as _

from analysis import InputError
from analysis.formats import limits
from analysis.formats.encoding import decode
from analysis.formats.sniffer import HEAD_BYTES, Format, sniff

# The page lists them all, and its form has a field for each: Django takes 1,000.
MOST_FILES = 900
# The flag of a zip's member.
ENCRYPTED = 0x1


@dataclass(frozen=True, eq=False)
class Member:
    # Only shown and compared. Nothing is ever written under it.
    name: PurePosixPath
    path: Path | None
    error: str = ""


def unpack(uploaded: list[Path]) -> list[Member]:
    """Replace each zip by its members, which are written beside it under numbers."""
    members: list[Member] = []
    room_bytes = limits.MAX_UNPACKED_BYTES
    for path in uploaded:
        name = PurePosixPath(path.name)
        if sniff(path) is not Format.ZIP:
            members.append(Member(name, path))
            continue
        try:
            with limits.refusing_damage(path.name, Format.ZIP.value), zipfile.ZipFile(path) as zip_:
                packed = [info for info in zip_.infolist() if _is_content(info)]
                _check(packed, MOST_FILES - len(members), room_bytes)
                room_bytes -= sum(info.file_size for info in packed)
                members += _extract(zip_, packed, path)
        except InputError as error:
            members.append(Member(name, None, str(error)))
    return members


def group(members: list[Member]) -> list[list[Member]]:
    """Put each WFDB header first among its signals and annotations, and all else by itself."""
    kinds = {member: sniff(member.path) for member in members if member.path}
    parts = {
        header: list(_parts(header, kinds)) for header in kinds if kinds[header] is Format.WFDB
    }
    taken = {part for own in parts.values() for part in own}
    groups = []
    for member in sorted(members, key=lambda member: natural_order(member.name)):
        if member not in taken:
            own = parts.get(member, [])
            of_segments = (part for segment in own for part in parts.get(segment, []))
            groups.append(list(dict.fromkeys([member, *own, *of_segments])))
    # Headers that name each other belong to no other group.
    placed = {member for own in groups for member in own}
    return groups + [[member] for member in members if member not in placed]


def natural_order(name: PurePosixPath) -> list[list[str | int]]:
    """Return the key that sorts names as a file manager does: rec_2 before rec_10."""
    steps = (re.split(r"([0-9]{1,18})", step.casefold()) for step in name.parts)
    return [[int(run) if at % 2 else run for at, run in enumerate(runs)] for runs in steps]


def _parts(header: Member, kinds: dict[Member, Format]) -> Iterator[Member]:
    assert header.path
    with header.path.open("rb") as file:
        lines = re.findall(r"(?m)^[ \t]*([^#\s]\S*)", decode(file.read(HEAD_BYTES)))
    # After the first, a line starts with a signal file or with the record of a segment.
    named = {PurePosixPath(word).name.lower() + end for word in lines[1:] for end in ("", ".hea")}
    for member, kind in kinds.items():
        if member != header and member.name.parent == header.name.parent:
            is_annotation = kind is Format.UNKNOWN and member.name.stem == header.name.stem
            if is_annotation or member.name.name.lower() in named:
                yield member


def _is_content(info: zipfile.ZipInfo) -> bool:
    """Pass over folders, and the files that macOS and Windows add to them."""
    return not re.search(r"(^|[/\\])(\._[^/\\]*|\.DS_Store|Thumbs\.db|)$", info.filename)


def _check(packed: list[zipfile.ZipInfo], room_files: int, room_bytes: int) -> None:
    if not packed:
        raise InputError(_("The zip holds no files."))
    if len(packed) > room_files:
        raise InputError(_("A batch may hold %s files. Upload it in parts.") % MOST_FILES)
    if sum(info.file_size for info in packed) > room_bytes:
        message = _("A batch may unpack to %s GB. Upload it in parts.")
        raise InputError(message % (limits.MAX_UNPACKED_BYTES // 1024**3))


def _extract(zip_: zipfile.ZipFile, packed: list[zipfile.ZipInfo], path: Path) -> Iterator[Member]:
    folder = Path(mkdtemp(dir=path.parent))
    for number, info in enumerate(packed):
        steps = (step for step in re.split(r"[/\\:]", info.filename) if step != "..")
        name, target = PurePosixPath(path.name, *steps), folder / str(number)
        if info.flag_bits & ENCRYPTED:
            yield Member(name, None, _("It has a password. Unpack the zip first."))
            continue
        try:
            # zipfile stops at the declared size, so the limit holds against a lying header.
            with (
                limits.refusing_damage(name.name, "a zipped file"),
                zip_.open(info) as source,
                target.open("wb") as file,
            ):
                shutil.copyfileobj(source, file)
        except InputError as error:
            yield Member(name, None, str(error))
        else:
            yield Member(name, target)
