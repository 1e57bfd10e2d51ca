"""Today's data under a later version, which is this one with a migration more, and the reverse."""

import shutil

import pytest

from tests.backup.installations import FIXTURES, Installation, known
from tests.backup.visiting import check_contents
from tests.harness.processes import ROOT, free_port

# The new column is required, so old rows would not fit today's table.
MIGRATION = """
import os
from django.db import migrations, models

def fill(apps, editor):
    if "POWER_CUT" in os.environ:
        os._exit(9)
    apps.get_model("history", "Note").objects.update(loud=models.functions.Upper("text"))

class Migration(migrations.Migration):
    dependencies = [("history", "{latest}")]
    operations = [
        migrations.AddField("note", "loud", models.TextField(default=""), preserve_default=False),
        migrations.RunPython(fill),
    ]
"""


@pytest.fixture
def later(tmp_path):
    """Python that makes its process the later version."""
    folder = shutil.copytree(
        ROOT / "webapp/clinical/history/migrations", tmp_path / "history/migrations"
    )
    (folder / "9999_later.py").write_text(MIGRATION.format(latest=max(folder.glob("0*.py")).stem))
    return f"import webapp.clinical.history as app; app.__path__.insert(0, {str(folder.parent)!r})"


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_a_later_version_restores_the_archive_and_upgrades_the_folder_alike(
    fixture, later, tmp_path
):
    upgraded = Installation(tmp_path / "upgraded", fixture)
    before = upgraded.rows()
    assert "phasecardio migrate" in upgraded.run(
        "worker", "--queue", "short", status=1, first=later
    )
    upgraded.run("migrate", first=later)
    (copy,) = upgraded.data_dir.glob("backups/*")
    assert copy.stat().st_mode & 0o077 == 0
    assert upgraded.rows(copy) == before

    restored, archive = Installation(tmp_path / "restored"), fixture / "backup.zip"
    power_cut = f"{later}; import os; os.environ['POWER_CUT'] = ''"
    restored.run("restore", archive, status=9, first=power_cut)
    assert "has not finished" in restored.run("web", "--port", free_port(), status=1, first=later)
    half_written = restored.data_dir / "files" / min(restored.files())
    half_written.write_bytes(half_written.read_bytes()[:100])
    restored.run("restore", archive, first=later)

    assert restored.query("SELECT loud FROM history_note") == [("A SYNTHETIC NOTE.",)]
    # The folder has a row for the archive, which the archive cannot have.
    upgraded.query("DELETE FROM backup_backup")
    upgraded.query("DELETE FROM sqlite_sequence WHERE name = 'backup_backup'")
    assert restored.rows() == upgraded.rows()
    assert restored.files() == upgraded.files()
    assert (restored.data_dir / "secret").read_text() == (upgraded.data_dir / "secret").read_text()
    with restored.web(first=later) as url:
        check_contents(url, known(fixture))

    untouched = upgraded.database.read_bytes()
    assert "from a newer version" in upgraded.run("--port", free_port(), status=1)
    assert upgraded.database.read_bytes() == untouched
