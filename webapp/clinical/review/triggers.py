"""The database's own refusal to change what was signed.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must end by
running `install` again.
"""

from django.apps.registry import Apps
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

TABLES = ("review_report", "review_amendment")
STATEMENTS = {
    "sqlite": [
        f"""CREATE TRIGGER IF NOT EXISTS {table}_is_final BEFORE UPDATE ON {table}
        BEGIN SELECT RAISE(ABORT, 'A signed report never changes'); END"""
        for table in TABLES
    ],
    "postgresql": [
        """CREATE OR REPLACE FUNCTION review_refuse() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN RAISE 'A signed report never changes' USING ERRCODE = '23000'; END $$""",
        *(
            f"""CREATE OR REPLACE TRIGGER {table}_is_final BEFORE UPDATE ON {table}
            FOR EACH ROW EXECUTE FUNCTION review_refuse()"""
            for table in TABLES
        ),
    ],
}


def install(_: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for statement in STATEMENTS[editor.connection.vendor]:
        editor.execute(statement, params=None)
