"""Refusing an oversized request before its body arrives.

Daphne takes in the whole body before the application hears of a request, so no middleware can.
"""

from typing import Any

from daphne import http_protocol
from django.conf import settings

# The form's other fields, and the headers of each file.
ENVELOPE_BYTES = 1_000_000


class LimitedRequest(http_protocol.WebRequest):  # type: ignore[misc]
    received_bytes = 0
    is_refused = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        # Django parses the form. Twisted would do it first: all in memory, with every socket
        # waiting, and with an empty 400 for what it cannot read.
        super().__init__(*args, parsePOSTFormSubmission=False, **kwargs)

    def gotLength(self, length: int | None) -> None:  # noqa: N802
        super().gotLength(length)
        self._check(length or 0)

    def handleContentChunk(self, data: bytes) -> None:  # noqa: N802
        # A chunked request declares no length.
        self.received_bytes += len(data)
        self._check(self.received_bytes)
        if not self.is_refused:
            super().handleContentChunk(data)

    def requestReceived(self, *request_line: Any) -> None:  # noqa: N802
        if not self.is_refused:
            super().requestReceived(*request_line)

    def _check(self, size_bytes: int) -> None:
        limit_mb = settings.LARGEST_UPLOAD_MB
        if self.is_refused or size_bytes <= limit_mb * 1e6 + ENVELOPE_BYTES:
            return
        self.is_refused = True
        # Otherwise Twisted would answer "100 Continue".
        self.requestHeaders.removeHeader(b"Expect")
        text = f"The upload is larger than {limit_mb} MB. Nothing was saved.\n"
        head = "HTTP/1.1 413 Content Too Large\r\nConnection: close\r\nContent-Type: text/plain"
        self.channel.write(f"{head}\r\nContent-Length: {len(text)}\r\n\r\n{text}".encode())
        self.channel.loseConnection()


def install() -> None:
    """Daphne has no setting for the class of its requests."""
    http_protocol.WebRequest = LimitedRequest
