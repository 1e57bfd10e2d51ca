import ast
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PACKAGES = ("analysis", "devices", "phasecardio", "webapp")


def test_the_sdist_builds_a_wheel_with_the_packages_and_nothing_else(repository, tmp_path):
    (sdist,) = SdistBuilder(str(repository)).build(directory=str(tmp_path), versions=["standard"])
    subprocess.run(["tar", "-xf", sdist], cwd=tmp_path, check=True)
    source = Path(sdist.removesuffix(".tar.gz"))
    (wheel,) = WheelBuilder(str(source)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == {
        ("" if folder in PACKAGES else "webapp/") + path.relative_to(repository).as_posix()
        for folder in (*PACKAGES, "static", "templates")
        for path in (repository / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    assert {"html", "css", "js"} <= {name.rpartition(".")[2] for name in names}

    for private in ("patients/ecg.edf", "deploy/.env", "deploy/tls/key.pem"):
        (source / private).parent.mkdir(exist_ok=True)
        (source / private).touch()
    chosen = {Path(file.path).name for file in SdistBuilder(str(source)).recurse_included_files()}
    assert "compose.yaml" in chosen
    assert not chosen & {"ecg.edf", ".env", "key.pem"}


def imported(node):
    if isinstance(node, ast.Import):
        yield from (alias.name.partition(".")[0] for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and not node.level:
        yield node.module.partition(".")[0]
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.expr):
                yield from imported(child)


def test_all_that_the_packages_import_is_declared(repository):
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"]
    for extra in project["optional-dependencies"].keys() - {"test", "lint", "bench"}:
        declared += project["optional-dependencies"][extra]
    names = {canonicalize_name(Requirement(line).name) for line in declared}
    provided = {
        module
        for module, providers in metadata.packages_distributions().items()
        if names & set(map(canonicalize_name, providers))
    }
    files = [path for package in PACKAGES for path in (repository / package).rglob("*.py")]
    modules = {module for path in files for module in imported(ast.parse(path.read_bytes()))}
    assert "django" in modules
    assert modules - provided - sys.stdlib_module_names - set(PACKAGES) == set()


def applies(requirement, extras=()):
    marker = requirement.marker
    return not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras))


def read_pins(path):
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    assert all(re.match(r"[\w.-]+==[\w.!]+( ;|$)", line) for line in lines)
    pins = filter(applies, map(Requirement, lines))
    return {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}


@pytest.mark.parametrize(
    ("file", "extras"), [("requirements.txt", []), ("requirements-test.txt", ["test", "lint"])]
)
def test_the_pins_are_exactly_what_the_project_needs(repository, file, extras):
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"]
    declared += [line for extra in extras for line in project["optional-dependencies"][extra]]
    pins = read_pins(repository / file)
    waiting, seen = list(filter(applies, map(Requirement, declared))), set()
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        assert name in pins, f"{name} is not pinned in {file}"
        assert pins[name] in wanted.specifier, f"{file} pins {name} outside {wanted}"
        if (key := (name, *sorted(wanted.extras))) not in seen:
            seen.add(key)
            needs = map(Requirement, metadata.requires(name) or [])
            waiting += [need for need in needs if applies(need, wanted.extras)]
    assert pins.keys() == {name for name, *_ in seen}


def test_the_tests_run_on_the_versions_that_users_get(repository):
    pins = read_pins(repository / "requirements.txt")
    assert pins.items() <= read_pins(repository / "requirements-test.txt").items()
