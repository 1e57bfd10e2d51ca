"""Files in S3, made to behave like files on a disk: reading can seek, and faults are OSErrors."""

import errno
import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage

# A strip or a window of cycles fits in the minimum. Sequential reads double it up to the maximum.
MIN_FETCH_BYTES, MAX_FETCH_BYTES = 64 * 2**10, 16 * 2**20


class PrivateS3Storage(S3Storage):  # type: ignore[misc]
    """It sets no ACL and gives out no address: every download goes through the gate."""

    def get_default_settings(self) -> dict[str, Any]:
        return {
            **super().get_default_settings(),
            "file_overwrite": False,
            # Not the type that the uploader's browser claimed.
            "object_parameters": {"ContentType": "application/octet-stream"},
            "client_config": Config(
                connect_timeout=5,
                read_timeout=30,
                retries={"mode": "standard", "total_max_attempts": 3},
            ),
        }

    @cached_property
    def connection(self) -> Any:
        """One for all threads, as its client allows: each request has a new thread."""
        return super().connection

    def probe(self) -> None:
        with _as_os_error():
            self.connection.meta.client.head_bucket(Bucket=self.bucket_name)

    def url(self, *_: Any, **__: Any) -> str:
        raise ValueError("Stored files have no address.")

    def _open(self, name: str, mode: str = "rb") -> "File[bytes]":
        if mode != "rb":
            raise ValueError("A stored file can only be read, as bytes.")
        with _as_os_error():
            # S3Storage's file finds the object, but would download all of it at the first read.
            stored = super()._open(name, mode).obj
        file = File(io.BufferedReader(_RangeReader(stored)), name)
        file.size = stored.content_length
        return file

    def _save(self, name: str, content: "File[bytes]") -> str:
        with _as_os_error():
            return str(super()._save(name, content))

    def delete(self, name: str) -> None:
        with _as_os_error():
            super().delete(name)

    def exists(self, name: str) -> bool:
        with _as_os_error():
            return bool(super().exists(name))

    def listdir(self, name: str) -> tuple[list[str], list[str]]:
        with _as_os_error():
            folders, files = super().listdir(name)
        return folders, files

    def size(self, name: str) -> int:
        with _as_os_error():
            return int(super().size(name))

    def get_modified_time(self, name: str) -> datetime:
        with _as_os_error():
            modified: datetime = super().get_modified_time(name)
        return modified


class _RangeReader(io.RawIOBase):
    def __init__(self, stored: Any) -> None:
        self._stored = stored
        self._size: int = stored.content_length
        self._position = self._block_start = 0
        self._block = b""

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            raise OSError(errno.EINVAL, "A position is before the start of the file")
        self._position = position
        return position

    def readinto(self, target: Any) -> int:
        if self._position >= self._size:
            return 0
        if not 0 <= self._position - self._block_start < len(self._block):
            self._fetch(len(target))
        offset = self._position - self._block_start
        part = memoryview(self._block)[offset : offset + len(target)]
        target[: len(part)] = part
        self._position += len(part)
        return len(part)

    def _fetch(self, wanted: int) -> None:
        reads_on = self._position == self._block_start + len(self._block)
        ahead = 2 * len(self._block) if reads_on else 0
        length = min(max(wanted, ahead, MIN_FETCH_BYTES), MAX_FETCH_BYTES)
        last = min(self._position + length, self._size) - 1
        with _as_os_error():
            self._block = self._stored.get(Range=f"bytes={self._position}-{last}")["Body"].read()
        self._block_start = self._position


@contextmanager
def _as_os_error() -> Iterator[None]:
    """Callers catch OSError, and show its `strerror` to the user."""
    try:
        yield
    except ClientError as error:
        code = error.response.get("Error", {}).get("Code")
        number = errno.ENOENT if code in ("404", "NoSuchKey") else errno.EIO
        raise OSError(number, f"The S3 server answered {code}") from error
    except (BotoCoreError, Boto3Error) as error:
        raise OSError(errno.EIO, f"S3 cannot be used ({type(error).__name__})") from error
