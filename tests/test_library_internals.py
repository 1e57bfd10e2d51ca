"""Each private part of a library that the project overrides or reads still works as assumed.

An override whose hook was renamed is silently never called, so these go through the library's
public entry. Each of these libraries has an upper bound in pyproject.toml.
"""

import asyncio
import os
import tomllib
from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from unittest.mock import AsyncMock, Mock

import edfio
import numpy as np
import pytest
from brainflow import board_shim
from channels.layers import InMemoryChannelLayer
from daphne import http_protocol
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.files.base import ContentFile
from django.utils.http import base36_to_int
from kombu import Connection
from packaging.requirements import Requirement
from sierraecg.lzw import LzwDecoder
from twisted.internet.testing import StringTransport
from websockets.asyncio.server import serve
from websockets.exceptions import InvalidStatus

from devices.server import Server
from webapp.acquisition.live import layer as local_layer
from webapp.acquisition.live.redis_layer import RedisLayer, ShardConnection
from webapp.core import body_limit, broker
from webapp.core.s3 import PrivateS3Storage
from webapp.core.storage import DurableStorage

BOUNDED = {
    *("brainflow", "channels", "channels-redis", "daphne", "django", "django-storages"),
    *("edfio", "kombu", "sierraecg", "websockets"),
}


def test_each_library_has_an_upper_bound(repository):
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    lines = sum(project["optional-dependencies"].values(), project["dependencies"])
    bounded = {Requirement(line).name for line in lines if "<" in line.partition(";")[0]}
    assert BOUNDED - bounded == set()


def test_channels_cleans_up_through_the_throttled_hook(monkeypatch):
    clean = Mock()
    monkeypatch.setattr(InMemoryChannelLayer, "_clean_expired", clean)
    monkeypatch.setattr(local_layer, "time", Mock(monotonic=lambda: 100.0))

    async def relay():
        layer = local_layer.LocalLayer()
        await layer.group_add("viewers", "one")
        for number in range(3):
            await layer.group_send("viewers", {"number": number})
        assert layer.channels["one"].qsize() == 3
        return [(await layer.receive("one"))["number"] for _ in range(3)]

    assert asyncio.run(relay()) == [0, 1, 2]
    assert clean.call_count == 1


def test_channels_redis_goes_through_our_connection(monkeypatch):
    async def echo(self, channel, message):
        self._receive_message({"channel": channel.encode(), "data": message})

    subscribe, unsubscribe = AsyncMock(), AsyncMock()
    monkeypatch.setattr(ShardConnection, "publish", echo)
    monkeypatch.setattr(ShardConnection, "subscribe", subscribe)
    monkeypatch.setattr(ShardConnection, "unsubscribe", unsubscribe)
    # The library's own connection would need this to reach a server.
    monkeypatch.setattr("channels_redis.pubsub.create_pool", Mock(side_effect=AssertionError))

    async def relay():
        layer = RedisLayer(hosts=["redis://unused.invalid"])
        channel = await layer.new_channel()
        await layer.group_add("viewers", channel)
        await layer.group_send("viewers", {"number": 7})
        message = await asyncio.wait_for(layer.receive(channel), 30)
        await layer.group_discard("viewers", channel)
        await layer.flush()
        return message

    assert asyncio.run(relay()) == {"number": 7}
    assert (subscribe.await_count, unsubscribe.await_count) == (2, 1)


def test_kombu_writes_through_our_draft_and_reads_only_the_renamed_file(tmp_path, monkeypatch):
    folders = dict.fromkeys(("data_folder_in", "data_folder_out", "control_folder"), str(tmp_path))
    rename, waiting_before_rename = Path.rename, []
    with Connection(transport=broker.Transport, transport_options=folders) as connection:
        queue = connection.SimpleQueue("drafts", no_ack=True)

        def count_then_rename(draft, target):
            waiting_before_rename.append(queue.qsize())
            return rename(draft, target)

        monkeypatch.setattr(Path, "rename", count_then_rename)
        queue.put({"id": 7})
        assert waiting_before_rename == [0]
        assert queue.get_nowait().payload == {"id": 7}


@pytest.mark.parametrize(
    "rest",
    [
        b"Expect: 100-continue\r\nContent-Length: 11\r\n\r\n",
        b"Transfer-Encoding: chunked\r\n\r\nb\r\nhello world\r\n0\r\n\r\n",
    ],
    ids=["declared", "chunked"],
)
def test_daphne_builds_our_request_which_refuses_a_large_body(rest, settings, monkeypatch):
    settings.LARGEST_UPLOAD_MB = 0
    monkeypatch.setattr(body_limit, "ENVELOPE_BYTES", 10)
    # So that `install` is undone afterwards.
    monkeypatch.setattr(http_protocol, "WebRequest", http_protocol.WebRequest)
    body_limit.install()
    server, transport = Mock(), StringTransport()
    factory = http_protocol.HTTPFactory(server)
    factory.timeOut = None
    protocol = factory.buildProtocol(transport.getPeer())
    protocol.makeConnection(transport)
    protocol.dataReceived(b"POST / HTTP/1.1\r\nHost: localhost\r\n" + rest)
    assert transport.value().startswith(b"HTTP/1.1 413 ")
    assert transport.value().count(b"HTTP/1.1") == 1
    assert transport.disconnecting
    server.create_application.assert_not_called()


def test_django_saves_through_the_hook_that_flushes(tmp_path, monkeypatch):
    flushed = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: flushed.append(os.fstat(descriptor).st_ino))
    name = DurableStorage(tmp_path).save("ecg", ContentFile(b"samples"))
    assert (tmp_path / name).stat().st_ino in flushed


def test_django_tokens_start_with_their_time_and_hash_our_value():
    class Tokens(PasswordResetTokenGenerator):
        def _make_hash_value(self, user, timestamp):
            return f"{user} {timestamp}"

    tokens = Tokens()
    now = tokens._now()
    tokens._now = lambda: now
    token = tokens.make_token("one")
    assert tokens.check_token("one", token)
    assert not tokens.check_token("another", token)
    made_s = base36_to_int(token.partition("-")[0])
    assert tokens._num_seconds(now + timedelta(minutes=1)) - made_s == 60


def test_django_storages_uses_our_connection_and_opens_without_a_download(monkeypatch):
    # The library's own connection would need this to reach a server.
    monkeypatch.setattr("botocore.session.Session.__init__", Mock(side_effect=AssertionError))
    storage = PrivateS3Storage(bucket_name="ecgs")
    storage.connection = Mock()
    stored = storage.connection.Bucket("ecgs").Object("ecg")
    stored.content_length = 7
    stored.get.return_value = {"Body": ContentFile(b"les")}
    with storage.open("ecg") as file:
        file.seek(4)
        assert file.read(3) == b"les"
    stored.get.assert_called_once_with(Range="bytes=4-6")
    stored.download_fileobj.assert_not_called()


def test_websockets_asks_our_hook_before_following_a_redirect():
    paths = []

    def redirect(connection, request):
        paths.append(request.path)
        response = connection.respond(302, "")
        response.headers["Location"] = "/elsewhere"
        return response

    async def connect():
        async with serve(AsyncMock(), "127.0.0.1", 0, process_request=redirect) as server:
            await Server(f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}").socket("secret")

    with pytest.raises(InvalidStatus, match="302"):
        asyncio.run(connect())
    assert paths == ["/agent/socket"]


def test_brainflow_finds_its_library_through_the_name_that_we_replace(monkeypatch):
    find = Mock(return_value=files("brainflow"))
    monkeypatch.setattr(board_shim, "files", find)
    monkeypatch.setattr(board_shim.BoardControllerDLL, "_BoardControllerDLL__instance", None)
    board_shim.BoardShim.get_version()
    find.assert_called_once()


def test_edfio_keeps_the_annotation_signal_with_each_records_onset(tmp_path):
    ecg = edfio.EdfSignal(np.arange(20.0), 10)
    edfio.Edf([ecg], annotations=[edfio.EdfAnnotation(0, None, "start")]).write(tmp_path / "a.edf")
    edf = edfio.read_edf(tmp_path / "a.edf")
    record_bytes = 2 * sum(signal.samples_per_data_record for signal in edf._signals)
    assert (tmp_path / "a.edf").stat().st_size == edf.bytes_in_header_record + 2 * record_bytes
    rows = edf._timekeeping_signal.digital.reshape(2, -1)
    assert [float(row.tobytes().partition(b"\x14")[0]) for row in rows] == [0, 1]


def test_sierraecg_decodes_lzw_a_byte_at_a_time_and_ends_with_minus_one():
    # A, B, the first learnt string (AB), and the end, in 10 bits each.
    packed = (65 << 30 | 66 << 20 | 256 << 10 | 1023).to_bytes(5, "big")
    decoder = LzwDecoder(packed, bits=10)
    assert [decoder.read() for _ in range(5)] == [*b"ABAB", -1]
