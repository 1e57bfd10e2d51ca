"""Files that are lost or deleted, a disk that fills, and restores that must be refused."""

import json
import sys
from zipfile import ZipFile

import pytest

from tests.backup.installations import FIXTURES, Installation, known
from webapp.core.errors import RefusedError
from webapp.operations.backup import archive

FIXTURE = FIXTURES[-1]
ARCHIVE = FIXTURE / "backup.zip"
ORIGINAL = f"recordings/{known(FIXTURE)['recording']}/original-1"
# As the server deletes a study, and just when the backup is about to read its file.
DELETE_MEANWHILE = """
    import os, sqlite3
    from webapp.operations.backup import file_checks
    chunks, folder = file_checks.chunks, os.environ["PHASECARDIO_DATA_DIR"]
    def delete_then_read(name):
        if name.startswith("studies/"):
            with sqlite3.connect(folder + "/phasecardio.sqlite3") as other:
                other.execute("DELETE FROM studies_study WHERE arrays = ?", [name])
            os.remove(f"{folder}/files/{name}")
        return chunks(name)
    file_checks.chunks = delete_then_read
"""
UNMOUNT = """
    import os, shutil
    from webapp.operations.backup import file_checks
    chunks, folder = file_checks.chunks, os.environ["PHASECARDIO_DATA_DIR"]
    file_checks.chunks = lambda name: shutil.rmtree(folder + "/files") or chunks(name)
"""


@pytest.fixture
def clinic(tmp_path):
    return Installation(tmp_path / "data", FIXTURE)


def test_lost_and_damaged_files_are_named_and_a_deleted_one_is_not(clinic, tmp_path):
    files = clinic.files()
    damaged = [min(n for n in files if mark in n) for mark in (".f32", "batches/", "original-")]
    lost = next(name for name in files if name.startswith("recordings") and name.endswith(".npz"))
    for name in damaged:
        (clinic.data_dir / "files" / name).write_bytes(files[name][:-1] + b"?")
    (clinic.data_dir / "files" / lost).unlink()
    expected = {f"missing: {lost}", *(f"damaged: {name}" for name in damaged)}

    for output in (
        clinic.run("verify", status=3),
        clinic.run("backup", tmp_path / "a.zip", status=3, first=DELETE_MEANWHILE),
        clinic.run("verify", tmp_path / "a.zip", status=3),
    ):
        assert set(output.splitlines()[1:-1]) == expected

    with ZipFile(tmp_path / "a.zip") as made:
        held = {n[6:]: made.read(n) for n in made.namelist() if n.startswith("files/")}
        assert made.read("tables/studies.study.jsonl") == b""
    assert held == clinic.files()
    latest = clinic.query("SELECT size_bytes, faulty_files FROM backup_backup ORDER BY id")[-1]
    assert latest == ((tmp_path / "a.zip").stat().st_size, 4)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on a file's size")
def test_a_backup_that_runs_out_of_room_leaves_nothing(clinic, tmp_path):
    (folder := tmp_path / "backups").mkdir()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))"
    assert "No backup was made" in clinic.run("backup", folder, status=1, first=limit)
    assert list(folder.iterdir()) == []
    assert len(clinic.query("SELECT * FROM backup_backup")) == 1


def test_no_backup_is_made_while_the_store_is_away(clinic, tmp_path):
    assert "out of reach" in clinic.run("backup", tmp_path / "a.zip", status=1, first=UNMOUNT)
    assert not (tmp_path / "a.zip").exists()


def test_a_restore_overwrites_neither_rows_nor_files(clinic):
    before = clinic.database.read_bytes()
    assert "never overwrites" in clinic.run("restore", ARCHIVE, status=1)
    assert clinic.database.read_bytes() == before

    clinic.database.unlink()
    (clinic.data_dir / "files" / ORIGINAL).write_bytes(b"another recording")
    assert ORIGINAL in clinic.run("restore", ARCHIVE, status=1)
    assert clinic.files()[ORIGINAL] == b"another recording"
    assert clinic.query("SELECT name FROM sqlite_master") == []


def test_a_key_from_the_environment_stays_out_of_the_archive_and_is_asked_for(clinic, tmp_path):
    clinic.env["PHASECARDIO_SECRET_KEY"] = (
        "a key that the operator keeps in a safe, apart from it all"
    )
    clinic.run("backup", tmp_path / "a.zip")
    with ZipFile(tmp_path / "a.zip") as made:
        assert not any(b"operator keeps" in made.read(name) for name in made.namelist())
    output = Installation(tmp_path / "new").run("restore", tmp_path / "a.zip", status=1)
    assert "Set PHASECARDIO_SECRET_KEY as it was" in output


def with_manifest(**changes):
    def change(members):
        members["manifest.json"] = json.dumps(json.loads(members["manifest.json"]) | changes)

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (with_manifest(format=2, tables="laid out anew"), "newer version"),
        (with_manifest(version="999.0.0"), "newer version"),
        (with_manifest(migrations=[["history", "9999_later"]]), "newer version"),
        (with_manifest(members={}), "damaged"),
        (lambda members: members.pop("manifest.json"), "not a backup"),
        (lambda members: members.pop(f"files/{ORIGINAL}"), "damaged"),
        (lambda members: members.update({"tables/audit.entry.jsonl": b""}), "damaged"),
    ],
)
def test_an_archive_that_is_newer_or_altered_is_refused(change, words, tmp_path):
    with ZipFile(ARCHIVE) as whole:
        members = {name: whole.read(name) for name in whole.namelist()}
    change(members)
    with ZipFile(tmp_path / "a.zip", "w") as changed:
        for name, content in members.items():
            changed.writestr(name, content)
    with pytest.raises(RefusedError, match=words), archive.opened(tmp_path / "a.zip"):
        pass


@pytest.mark.parametrize(
    "spoil", [lambda data: data[:-1000], lambda data: data[:5000] + bytes(50) + data[5050:]]
)
def test_an_archive_that_is_cut_short_or_rotten_is_refused(spoil, tmp_path):
    (tmp_path / "a.zip").write_bytes(spoil(ARCHIVE.read_bytes()))
    with (
        pytest.raises(RefusedError, match=r"damaged|cut short"),
        archive.opened(tmp_path / "a.zip"),
    ):
        pass
