"""Downloads that are sent as they are made."""

from collections.abc import AsyncIterator, Iterator

from asgiref.sync import sync_to_async
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header


class StreamedDownload(StreamingHttpResponse):
    def __init__(self, chunks: Iterator[bytes], file_name: str, content_type: str) -> None:
        """The name stays in the browser's history and its downloads folder: it must name nobody."""
        headers = {"Content-Disposition": content_disposition_header(True, file_name)}
        super().__init__(chunks, content_type=content_type, headers=headers)

    async def __aiter__(self) -> AsyncIterator[bytes]:
        """Under ASGI, Django itself would gather all of a plain iterator before it sent a byte."""
        chunks = iter(self)
        while (chunk := await sync_to_async(lambda: next(chunks, None))()) is not None:
            yield chunk
