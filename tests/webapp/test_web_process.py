import os
import stat
import subprocess
import sys

from webapp.core import data_folder

# Everything that a web process does: load every view, make an example, read an upload.
WEB_PROCESS = """
import sys
import webapp.asgi, webapp.urls
from django.utils import timezone
from webapp.operations.examples import people, services
from webapp.ecg.recordings.originals import read_files
read_files(services._upload(people.PEOPLE[0].visits[0], 0, timezone.now()).files, 500, "mV")
print("analysis.formats" in sys.modules, "numba" in sys.modules)
"""


def test_the_web_process_never_imports_numba(repository, tmp_path):
    env = {"PHASECARDIO_DATA_DIR": str(tmp_path), "DJANGO_SETTINGS_MODULE": "webapp.settings"}
    output = subprocess.check_output(
        [sys.executable, "-c", WEB_PROCESS], cwd=repository, env=os.environ | env, text=True
    )
    assert output.split() == ["True", "False"]


def test_the_data_folder_is_private_and_keeps_its_secret(tmp_path, monkeypatch):
    monkeypatch.setenv("PHASECARDIO_DATA_DIR", str(tmp_path / "new" / "data"))
    folder = data_folder.prepare()
    secret = data_folder.read_secret()
    data_folder.prepare()
    assert len(secret) >= 50
    assert data_folder.read_secret() == secret
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert stat.S_IMODE((folder / "secret").stat().st_mode) == 0o600
