"""The private folder that holds the database, the recordings, the queue and the secret."""

import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_path

DATABASE_FILE = "phasecardio.sqlite3"
SECRET_FILE = "secret"


def locate() -> Path:
    if chosen := os.environ.get("PHASECARDIO_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    checkout = Path(__file__).resolve().parents[2]
    if (checkout / "manage.py").exists():
        return checkout / "data"
    return user_data_path("phasecardio", appauthor=False)


def prepare() -> Path:
    """Create whatever is missing. Call it before the settings are loaded."""
    folder = locate()
    folder.parent.mkdir(parents=True, exist_ok=True)
    # For all that this process and its children write: database, journal, queue and copies.
    os.umask(0o077)
    folder.mkdir(exist_ok=True)
    # It may have been made by hand, or copied, open to everyone.
    _close_to_others(folder)
    # SQLite gives its journal the mode of the database, whatever the umask.
    for name in (DATABASE_FILE, SECRET_FILE):
        with suppress(FileNotFoundError):
            _close_to_others(folder / name)
    for name in ("files", "queue", "scratch"):
        (folder / name).mkdir(exist_ok=True)
    if not (folder / SECRET_FILE).exists():
        _create_secret(folder)
    return folder


def given_secret() -> str:
    return os.environ.get("PHASECARDIO_SECRET_KEY", "")


def read_secret() -> str:
    """Return the secret, or an empty string that Django refuses to sign with."""
    try:
        return (locate() / SECRET_FILE).read_text().strip()
    except FileNotFoundError:
        return ""


def replace_secret(secret: str) -> None:
    """The former one stays beside it, in case another database depends on it."""
    path = locate() / SECRET_FILE
    shutil.copy(path, path.with_name(f"{SECRET_FILE}.replaced-{time.time_ns()}"))
    with atomic_write(path) as draft:
        draft.write_text(secret)


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yield a private temporary file, which becomes `path` once all of it is on the disk."""
    descriptor, name = tempfile.mkstemp(prefix=f".{path.name}.", suffix=".draft", dir=path.parent)
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield draft
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    # A new name is durable only when its folder is. Windows cannot open a folder.
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _close_to_others(path: Path) -> None:
    if (mode := path.stat().st_mode) & 0o077:
        path.chmod(mode & 0o700)


def _create_secret(folder: Path) -> None:
    with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
        draft.write(secrets.token_urlsafe(50))
        draft.flush()
        os.fsync(draft.fileno())
        # A link appears whole and never replaces: processes that start together agree.
        with suppress(FileExistsError):
            os.link(draft.name, folder / SECRET_FILE)
