"""The database's own refusal to change the journal.

A real person's entry can be deleted only once a gap stands in its place, and a gap is for ever.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must end by
running `install` again. One that rebuilds the gaps' table must first drop the entries' triggers.
"""

from django.apps.registry import Apps
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

MAY_GO = "OLD.is_synthetic OR EXISTS (SELECT 1 FROM screening_gap WHERE id = OLD.id)"
# The table, the event, and when it is allowed.
RULES = (
    ("screening_entry", "update", "FALSE"),
    ("screening_entry", "delete", MAY_GO),
    ("screening_gap", "update", "FALSE"),
    ("screening_gap", "delete", "FALSE"),
)
STATEMENTS = {
    "sqlite": [
        """CREATE TRIGGER IF NOT EXISTS {name} BEFORE {event} ON {table} WHEN NOT ({allowed})
        BEGIN SELECT RAISE(ABORT, 'The journal is append-only'); END"""
    ],
    "postgresql": [
        """CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF {allowed} THEN RETURN OLD; END IF;
        RAISE 'The journal is append-only' USING ERRCODE = '23000'; END $$""",
        """CREATE OR REPLACE TRIGGER {name} BEFORE {event} ON {table}
        FOR EACH ROW EXECUTE FUNCTION {name}()""",
    ],
}


def install(_: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for table, event, allowed in RULES:
        words = {"name": f"{table}_no_{event}", "table": table, "event": event, "allowed": allowed}
        for statement in STATEMENTS[editor.connection.vendor]:
            editor.execute(statement.format(**words), params=None)
