"""The installed command, outside the checkout, from a built wheel and from a git URL.

pip builds and installs the project for real. The dependencies are links to those that are
installed already, and only to those that a user gets.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import time
import venv
from contextlib import ExitStack
from importlib import metadata
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from packaging.utils import canonicalize_name

from analysis.formats import capture
from analysis.pipeline import warm_up
from analysis.simulator.model import Model, simulate
from benchmarks.visitor import Visitor
from tests.harness.processes import PATIENCE_S, ROOT, free_port

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="knows Linux's folders only")

OUR_PACKAGES = Path(sysconfig.get_path("purelib"))
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*command, **options):
    return subprocess.check_output(command, text=True, timeout=PATIENCE_S, **options)


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """Commit the working tree to a new repository, so that what is tested is what is here."""
    repository = folder / "phasecardio.git"
    run("git", "init", "--quiet", "--bare", repository)
    git = ["git", f"--git-dir={repository}", f"--work-tree={ROOT}"]
    run(*git, "add", "--all", cwd=ROOT)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    run(*git, *author, "commit", "--quiet", "--no-gpg-sign", "--message=Test", cwd=ROOT)
    return f"git+{repository.as_uri()}"


def install(source, folder):
    venv.create(folder, symlinks=True)
    # For this one step, the new Python borrows pip and the build's back end.
    borrowed = os.environ | {"PYTHONPATH": str(OUR_PACKAGES)}
    run(
        folder / "bin/python",
        "-m",
        "pip",
        "install",
        *OFFLINE,
        "--no-compile",
        source,
        cwd=folder,
        env=borrowed,
    )
    (packages,) = folder.glob("lib/*/site-packages")
    pinned = re.findall(r"^([\w.-]+)==", (ROOT / "requirements.txt").read_text(), re.M)
    needed = [each for each in metadata.distributions() if canonicalize_name(each.name) in pinned]
    for name in {file.parts[0] for each in needed for file in each.files} - {"..", "__pycache__"}:
        (packages / name).symlink_to(OUR_PACKAGES / name)
    # Compiling the kernels again would cost more than all the rest.
    warm_up()
    for compiled in ROOT.glob("analysis/**/*.nb[ic]"):
        copy = packages / compiled.relative_to(ROOT)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(compiled, copy)
    return folder / "bin/phasecardio"


class Installation(ExitStack):
    """The command as a new user has it: an empty home, and none of our variables."""

    def __init__(self, command, home):
        super().__init__()
        self._command, self._log, self._running = command, home / "output.txt", []
        self._options = {"cwd": home, "env": {"HOME": str(home)}, "stdin": subprocess.DEVNULL}

    @property
    def output(self):
        return self._log.read_text()

    def run(self, *arguments):
        return run(self._command, *arguments, **self._options)

    def start(self, *arguments):
        with self._log.open("ab") as log:
            process = subprocess.Popen(
                [self._command, *arguments], stdout=log, stderr=log, **self._options
            )
        self._running.append(self.enter_context(process))
        self.callback(process.terminate)

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not (found := condition()):
            assert all(each.poll() is None for each in self._running), self.output
            assert time.monotonic() < deadline, self.output
            time.sleep(0.5)
        return found


def download(visitor, path):
    request = Request(urljoin(visitor.url, path), headers={"Cookie": visitor.cookie})
    with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_S) as response:
        return response.read()


@pytest.fixture(params=[wheel, git_url])
def installed(request, tmp_path):
    with Installation(install(request.param(tmp_path), tmp_path / "venv"), tmp_path) as it:
        yield it


def test_the_installed_command_analyses_serves_and_records(installed, tmp_path):
    (info,) = tmp_path.glob("venv/lib/*/site-packages/phasecardio-*.dist-info")
    assert installed.run("--version") == f"phasecardio {metadata.Distribution.at(info).version}\n"

    installed.start("--port", str(free_port()))
    truth = simulate(Model(duration_s=20, heart_rate_bpm=66))
    content = capture.encode(truth.recording)
    (tmp_path / "ecg").write_bytes(content)
    result = json.loads(installed.run("analyze", "ecg", "--json"))
    assert result["verdict"] == "normal"
    assert result["beta_t"] == pytest.approx(truth.beta_t, abs=0.05)

    link = installed.wait_for(lambda: re.search(r"one-time link:\s+(\S+)", installed.output))[1]
    assert (tmp_path / ".local/share/phasecardio/phasecardio.sqlite3").exists()
    visitor = Visitor(link)
    patient = visitor.add_patient("Testpatient")
    recorder, code = visitor.add_recorder("Room 2")
    (tmp_path / "short").write_bytes(capture.encode(simulate(Model(duration_s=6)).recording))
    installed.run("agent", "pair", visitor.url, code, "--driver", "replay", "--file", "short")
    installed.start("agent")
    installed.wait_for(lambda: "Ready" in visitor.get(f"{patient}record/")[1])
    live = visitor.start(patient, recorder, 30)

    recording, _ = visitor.upload(
        f"{patient}upload/", "ecg", content, field="ecg", condition="rest"
    )
    assert "/recordings/" in recording
    installed.wait_for(lambda: 'id="result"' in visitor.get(recording)[1])
    _, page = visitor.get(recording)
    shown = re.search(r'class="figure">([\d.]+)<', page)[1]
    assert float(shown) == pytest.approx(truth.beta_t, abs=0.05)
    assets = set(re.findall(r'"(/static/[^"]+)"', page))
    assert {"css", "js"} <= {asset.rpartition(".")[2] for asset in assets}
    assert any("plotly" in asset for asset in assets)
    for asset in assets:
        download(visitor, asset)
    assert download(visitor, f"{recording}pdf/").startswith(b"%PDF")

    installed.wait_for(lambda: 'id="result"' in visitor.get(live)[1])
    assert "Traceback" not in installed.output


KERNEL = """
from analysis.signals.kernels import kernel

@kernel
def double(x):
    return 2 * x

print(double(21))
"""


@pytest.mark.parametrize("has_home", [True, False])
def test_kernels_run_where_the_package_cannot_be_written(tmp_path, has_home):
    (tmp_path / "stage.py").write_text(KERNEL)
    # A file in a folder's place stops root too, which permissions would not.
    (tmp_path / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if has_home else home.touch()
    env = {"HOME": str(home), "PYTHONPATH": str(ROOT)}
    assert run(sys.executable, tmp_path / "stage.py", env=env) == "42\n"
    assert any(tmp_path.glob("home/.cache/numba/*/*.nbc")) == has_home
