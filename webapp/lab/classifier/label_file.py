"""A table of labels, as people save it, and what becomes of each of its rows."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import islice

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Original, Recording
from webapp.lab.classifier import services
from webapp.lab.classifier.examples import MAX_CLASSES, candidates
from webapp.lab.classifier.models import Label
from webapp.people.accounts.models import Site, User
from webapp.workplace.roster.reading import code_pages, limits, table, workbook
from webapp.workplace.roster.reading.headings import plain, vocabulary
from webapp.workplace.roster.reading.limits import HEAD_ROWS, FileError

# In order of preference, should a file have several.
RECORDING_HEADINGS = (
    vocabulary("recording, recording id, запис, запись, Aufnahme, enregistrement"),
    vocabulary("file, file name, record, record name, файл, Datei, fichier, archivo"),
    vocabulary("id, name"),
)
CLASS_HEADINGS = (
    vocabulary("class, label, клас, класс, мітка, метка, Klasse, classe, clase"),
    vocabulary("group, category, diagnosis, група, группа, діагноз, диагноз, Gruppe, Diagnose"),
)
_ID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


@dataclass
class Row:
    number: int
    key: str
    name: str
    recording: Recording | None = None
    outcome: str = ""
    is_taken: bool = False


def read(file: "UploadedFile[bytes]") -> table.Table:
    if (file.size or 0) > limits.MAX_FILE_MB * limits.MB:
        raise FileError(limits.too_large())
    content = file.read()
    if content.startswith(workbook.ZIP_MARK):
        content, _sheets = workbook.as_text(content)
    return table.read(content, code_pages.encoding_of(content))


@transaction.atomic
def import_labels(actor: User, site: Site, cells: table.Table) -> list[Row]:
    """Apply the rows that are clear and give the others a reason, or raise FileError."""
    known = _recordings_by_key(site)
    rows = _rows(cells, known)
    usable = candidates(site).select_related("patient__site").in_bulk()
    asked = defaultdict(set)
    for row in rows:
        found = known.get(_key(row.key), set())
        matches = [usable[pk] for pk in found if pk in usable]
        if not row.name:
            row.outcome = _("No class is given.")
        elif not found:
            row.outcome = _("No recording at this site has this file name or id.")
        elif not matches:
            row.outcome = _("It has no pulse wave, is not analysed yet, or is an example.")
        elif len(matches) > 1:
            row.outcome = _("%d recordings have this file name. Use the id.") % len(matches)
        else:
            row.recording = matches[0]
            asked[row.recording].add(row.name.casefold())
    if (count := len(set().union(*asked.values()))) > MAX_CLASSES:
        message = _("The file has %(count)d different classes, and a site has at most %(most)d.")
        raise FileError(message % {"count": count, "most": MAX_CLASSES})
    for row in rows:
        if row.recording and len(asked[row.recording]) > 1:
            row.outcome = _("Another row gives this recording a different class.")
        elif row.recording:
            _apply(actor, row.recording, row)
    return rows


def _apply(actor: User, recording: Recording, row: Row) -> None:
    before = Label.objects.filter(recording=recording).first()
    try:
        row.name = services.set_label(actor, recording, row.name)
    except RefusedError as refusal:
        row.outcome = str(refusal)
        return
    row.is_taken = True
    if before is None:
        row.outcome = _("Labelled.")
    elif before.name == row.name:
        row.outcome = _("Unchanged.")
    else:
        row.outcome = _("Changed from “%s”.") % before.name


def _key(cell: str) -> str:
    """A page's address stands for its recording, and a path for its file."""
    cell = cell.casefold()
    found = _ID.search(cell)
    is_id = found and (found[0] == cell or "/recordings/" in cell)
    return found[0] if found and is_id else re.split(r"[/\\]", cell)[-1]


def _recordings_by_key(site: Site) -> dict[str, set[object]]:
    known: dict[str, set[object]] = defaultdict(set)
    originals = Original.objects.filter(recording__patient__site=site)
    for pk, name in originals.values_list("recording", "name"):
        name = services.normalise_class_name(name).casefold()
        for key in (str(pk), name, name.rpartition(".")[0] or name):
            known[key].add(pk)
    return known


def _rows(cells: table.Table, known: dict[str, set[object]]) -> list[Row]:
    header, key_at, name_at = _layout(cells, known)
    rows = []
    for number, row in cells.items():
        if number > header:
            key, name = (row[at] if at < len(row) else "" for at in (key_at, name_at))
            # An export guards text such as "+ve" with an apostrophe.
            rows.append(Row(number, key, name.removeprefix("'")))
    if not rows:
        raise FileError(_("The file has headings and no rows."))
    return rows


def _layout(cells: table.Table, known: dict[str, set[object]]) -> tuple[int, int, int]:
    """Return the header's row, or 0, and the places of the recording and of the class."""
    for number, row in islice(cells.items(), HEAD_ROWS):
        key_at, name_at = _place(row, RECORDING_HEADINGS), _place(row, CLASS_HEADINGS)
        if key_at is not None and name_at is not None:
            return number, key_at, name_at
    if max(map(len, cells.values())) != 2:
        raise FileError(_("Name one column “recording” or “file”, and another “class”."))
    pairs = [row for row in cells.values() if len(row) == 2]
    key_at = max((0, 1), key=lambda at: sum(_key(row[at]) in known for row in pairs))
    return 0, key_at, 1 - key_at


def _place(row: list[str], choices: tuple[frozenset[str], ...]) -> int | None:
    headings = list(enumerate(map(plain, row)))
    return next((at for words in choices for at, heading in headings if heading in words), None)
