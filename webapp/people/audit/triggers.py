"""The database's own refusal to change the log, which no slip in the code can get round.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must end by
running `install` again.
"""

from django.apps.registry import Apps
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

STATEMENTS = {
    "sqlite": [
        f"""CREATE TRIGGER IF NOT EXISTS audit_no_{event} BEFORE {event} ON audit_entry
        BEGIN SELECT RAISE(ABORT, 'The audit log is append-only'); END"""
        for event in ("update", "delete")
    ],
    "postgresql": [
        """CREATE OR REPLACE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN RAISE 'The audit log is append-only' USING ERRCODE = '23000'; END $$""",
        """CREATE OR REPLACE TRIGGER audit_append_only BEFORE UPDATE OR DELETE ON audit_entry
        FOR EACH ROW EXECUTE FUNCTION audit_refuse()""",
    ],
}


def install(_: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for statement in STATEMENTS[editor.connection.vendor]:
        editor.execute(statement, params=None)
