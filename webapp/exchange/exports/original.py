"""The files of a recording, byte for byte as they came."""

import hashlib
from pathlib import PurePath

from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Original, Recording
from webapp.exchange.exports.download import Download, stem

# Only these are kept, because what follows the last dot may be a surname.
EXTENSIONS = {
    *("atc", "bdf", "capture", "csv", "dat", "dcm", "ecg", "edf", "json", "jsonl"),
    *("scp", "tsv", "txt", "xlsx", "xml", "zip"),
}


def download(recording: Recording) -> Download:
    originals = recording.originals.filter(is_superseded=False)
    files = {original.name: _intact(original) for original in originals}
    name = stem("original", recording)
    if len(files) != 1:
        # They keep their own names in the zip, since a WFDB header finds its signals by them.
        return Download.zipped(files, name)
    ((own_name, content),) = files.items()
    extension = PurePath(own_name).suffix[1:].lower()
    return Download(content, f"{name}.{extension if extension in EXTENSIONS else 'bin'}")


def _intact(original: Original) -> bytes:
    try:
        with default_storage.open(str(original.file)) as file:
            content: bytes = file.read()
    except FileNotFoundError:
        raise RefusedError(_("The stored file is missing. Restore it from a backup.")) from None
    if hashlib.sha256(content).hexdigest() != original.sha256:
        raise RefusedError(_("The stored file is damaged. Restore it from a backup."))
    return content
