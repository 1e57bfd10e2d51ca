import stat
import sys

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import storages

from phasecardio.project import open_project
from webapp.core import backends


@pytest.mark.parametrize(
    ("variable", "value", "absent", "advice"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@127.0.0.1/db", "", "start with postgresql://"),
        ("DATABASE_URL", "postgresql://user:hunter2/@127.0.0.1/db", "", "write / as %2F"),
        ("DATABASE_URL", "postgresql://127.0.0.1/db", "psycopg", 'extra "postgresql"'),
        ("REDIS_URL", "127.0.0.1:1", "", "start with redis://"),
        ("REDIS_URL", "redis://:hunter2@127.0.0.1", "channels_redis", 'extra "redis"'),
        ("PHASECARDIO_FILES", "s3://bucket/ecg", "storages", 'extra "s3"'),
        ("PHASECARDIO_FILES", "s3://key:hunter2@bucket", "", "AWS_ACCESS_KEY_ID"),
        ("PHASECARDIO_FILES", "s3://", "", "s3://bucket/prefix"),
        ("PHASECARDIO_FILES", "/no/such/share", "", "check that it is mounted"),
    ],
)
def test_a_slip_gets_one_line_that_holds_no_password(
    monkeypatch, tmp_path, variable, value, absent, advice
):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "restored afterwards")
    monkeypatch.setenv("PHASECARDIO_DATA_DIR", str(tmp_path))
    monkeypatch.setenv(variable, value)
    if absent:
        monkeypatch.setitem(sys.modules, absent, None)
    with pytest.raises(SystemExit) as refusal:
        open_project()
    (line,) = str(refusal.value).splitlines()
    assert line.startswith(variable)
    assert advice in line
    assert "hunter2" not in line


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_files_in_a_shared_folder_are_private(monkeypatch, tmp_path):
    monkeypatch.setenv("PHASECARDIO_FILES", str(tmp_path))
    storages.create_storage(backends.read_storage()).save("a/b/c", ContentFile(b"samples"))
    assert (tmp_path / "a/b/c").read_bytes() == b"samples"
    modes = [stat.S_IMODE((tmp_path / name).stat().st_mode) for name in ("a", "a/b", "a/b/c")]
    assert modes == [0o700, 0o700, 0o600]
