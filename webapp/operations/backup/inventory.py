"""Every stored file that the database names.

A `FileField` of any model is found by itself. Its hash is in the row's `sha256`, if the row has
just one file, or in its name (`webapp.core.hashed_files`).
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.apps import apps as installed
from django.apps.registry import Apps
from django.db.models import FileField, QuerySet

from webapp.core import hashed_files

# These list their files as JSON. The lookup is true once those files have been deleted.
LISTS = {"batches.batch": "is_closed", "batches.item": "batch__is_closed"}


class StoredFile(NamedTuple):
    # In the default storage.
    name: str
    sha256: str | None

    def matches(self, sha256: str) -> bool:
        return self.sha256 in (None, sha256)


def everything(apps: Apps = installed) -> Iterator[StoredFile]:
    """Yield each file once."""
    seen = set()
    for model in apps.get_models():
        for file in named_by(model._base_manager.all()):
            if file.name not in seen:
                seen.add(file.name)
                yield file


def named_by(rows: QuerySet[Any]) -> Iterator[StoredFile]:
    """Yield the files of these rows. A batch and its item may name the same one."""
    meta, rows = rows.model._meta, rows.order_by()
    fields = [field.name for field in meta.concrete_fields if isinstance(field, FileField)]
    has_hash = len(fields) == 1 and any(field.name == "sha256" for field in meta.concrete_fields)
    if has_hash:
        for name, sha256 in rows.values_list(*fields, "sha256").iterator():
            if name:
                yield StoredFile(name, sha256)
    elif fields:
        for names in rows.values_list(*fields).iterator():
            yield from (_hashed_file(name) for name in names if name)
    if closed := LISTS.get(meta.label_lower):
        for listed in rows.filter(**{closed: False}).values_list("files", flat=True).iterator():
            yield from (_hashed_file(each["path"]) for each in listed if each["path"])


def _hashed_file(name: str) -> StoredFile:
    return StoredFile(name, hashed_files.sha256_of(name))
