"""The agent's private folder: its pairing, its driver's options and its spool."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from platformdirs import user_data_path

from devices.server import AgentError, Server

VARIABLE = "PHASECARDIO_AGENT_DIR"


@dataclass(frozen=True)
class Settings:
    server: Server
    token: str = field(repr=False)
    name: str
    driver: str
    options: dict[str, Any]


class AgentFolder:
    def __init__(self, folder: str | Path | None = None) -> None:
        default = os.environ.get(VARIABLE) or user_data_path("phasecardio-agent", appauthor=False)
        self.path = Path(folder or default).expanduser().resolve()
        self.spool = self.path / "spool"
        self._file = self.path / "agent.json"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Two agents on one spool would each end the other's recording."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            lock = FileLock(self.path / "lock").acquire(timeout=0)
        except Timeout:
            raise AgentError(
                f"An agent is already running from {self.path}. Stop it first, or give a second "
                "recorder a folder of its own with --dir."
            ) from None
        with lock:
            yield

    def load(self) -> Settings:
        try:
            stored = json.loads(self._file.read_bytes())
            return Settings(**stored | {"server": Server(**stored["server"])})
        except FileNotFoundError:
            problem = "This computer is not paired yet."
        except (ValueError, TypeError, KeyError):
            problem = f"{self._file} is damaged."
        raise AgentError(
            f"{problem} Get a code from the Recorders page, and run: "
            "phasecardio agent pair URL CODE --driver NAME"
        )

    def save(self, settings: Settings) -> None:
        draft = self._file.with_suffix(".new")
        draft.touch(mode=0o600)
        with draft.open("w", encoding="utf-8") as file:
            json.dump(asdict(settings), file, indent=2)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self._file)
