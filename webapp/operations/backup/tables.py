"""Tables as lines of JSON, one a row, which mean the same to SQLite and to PostgreSQL.

Django's serialisers would not do: they cut times to milliseconds, and saving a model stamps
`auto_now` fields anew.
"""

import base64
import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.apps.registry import Apps
from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.models.functions import Cast

Model = type[models.Model]

# Small, because one row may hold a whole roster file.
ROWS_AT_ONCE = 200


def all_in(apps: Apps) -> dict[str, Model]:
    """Return each model that has a table, by its label."""
    every = apps.get_models(include_auto_created=True)
    return {m._meta.label_lower: m for m in every if m._meta.managed and not m._meta.proxy}


def columns(model: Model) -> list[str]:
    fields = model._meta.local_concrete_fields
    return sorted(field.attname for field in fields if not field.generated)


def dump(model: Model) -> Iterator[bytes]:
    # JSON goes as its text, which keeps its null apart from the database's.
    selected = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else field.attname
        for field in _fields(model)
    ]
    for row in model._base_manager.order_by("pk").values_list(*selected).iterator(ROWS_AT_ONCE):
        yield json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n"


def load(model: Model, lines: Iterable[bytes]) -> int:
    """Insert the rows, and return in how many a character had to be replaced."""
    fields, quote, replaced = _fields(model), connection.ops.quote_name, 0
    names = ", ".join(quote(field.column) for field in fields)
    slots = ", ".join(["%s"] * len(fields))
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({slots})"
    database = connections[DEFAULT_DB_ALIAS]
    is_nul_allowed = not database.features.prohibits_null_characters_in_text_exception
    lines = iter(lines)
    with connection.cursor() as cursor:
        while some := list(islice(lines, ROWS_AT_ONCE)):
            rows = []
            for line in some:
                row = json.loads(line)
                if not is_nul_allowed and b"\\u0000" in line:
                    before, row = row, list(map(_without_nul, fields, row))
                    replaced += row != before
                rows.append([_prepared(*each, database) for each in zip(fields, row, strict=True)])
            cursor.executemany(insert, rows)
    return replaced


def last_id(model: Model) -> int | None:
    if not isinstance(key := model._meta.pk, models.AutoField):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(
                "SELECT seq FROM sqlite_sequence WHERE name = %s", [model._meta.db_table]
            )
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                [connection.ops.quote_name(model._meta.db_table), key.column],
            )
        found = cursor.fetchone()
    highest = model._base_manager.aggregate(highest=models.Max("pk"))["highest"]
    return max((found and found[0]) or 0, highest or 0) or None


def continue_after(model: Model, last: int) -> None:
    """Never give out an id again, not even a deleted row's: a log may still name it."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [connection.ops.quote_name(table), model._meta.pk.column, last],
            )


def _fields(model: Model) -> list[Any]:
    return [model._meta.get_field(name) for name in columns(model)]


def _as_text(value: object) -> str:
    """Bytes in Base64. Times, UUIDs and decimals print in full, as their fields parse them."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _prepared(field: Any, value: Any, database: Any) -> Any:
    if value is None or isinstance(field, models.JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), database)


def _without_nul(field: Any, value: Any) -> Any:
    """PostgreSQL holds no NUL in text, and a damaged header may have put one in SQLite."""
    if not isinstance(value, str):
        return value
    if isinstance(field, models.JSONField):
        return re.sub(r"\\(u0000|.)", lambda m: r"\ufffd" if m[1] == "u0000" else m[0], value)
    return value.replace("\0", "\ufffd")
