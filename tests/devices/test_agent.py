import asyncio
import errno
import sys
from uuid import uuid4

import numpy as np
import pytest

import analysis
from devices import capture
from devices.csv_export import export_csv
from devices.drivers import Block, DeviceError, Driver, make
from devices.folder import AgentFolder, Settings
from devices.protocol import (
    WINDOW_FRAMES,
    Ack,
    Close,
    End,
    Forget,
    Frame,
    Hello,
    Signal,
    Start,
    Status,
    Stop,
)
from devices.server import AgentError, Server
from devices.spool import Spool, recover_all


class Scripted(Driver):
    """Gives what the test puts in its queue."""

    name = device = "scripted"
    channels = (Signal("I", "mV"),)
    rate_hz = 100
    exact_rate = True

    def __init__(self, *script):
        self.queue = asyncio.Queue()
        self.is_open = False
        self.add(*script)

    def add(self, *script):
        for item in script:
            self.queue.put_nowait(item)

    async def blocks(self):
        self.is_open = True
        try:
            while isinstance(item := await self.queue.get(), Block):
                yield item
            raise item
        finally:
            self.is_open = False


@pytest.fixture(autouse=True)
def a_frame_for_each_scripted_block(monkeypatch):
    monkeypatch.setattr(capture, "FRAME_S", 5 / Scripted.rate_hz)


def ramp(first, last):
    return [Block(np.arange(n, n + 5.0)[:, None]) for n in range(first, last, 5)]


@pytest.fixture
def ecg_file(tmp_path):
    values = np.random.default_rng(1).integers(-999, 999, 20_000) / 1000
    path = tmp_path / "Jane Doe.csv"
    path.write_text("I (mV)\n" + "\n".join(map(str, values)))
    return {"file": str(path), "rate": 200}, values.astype(np.float32)


async def test_each_replay_is_the_file_from_its_first_sample(peer, tmp_path, ecg_file):
    options, values = ecg_file
    async with peer.serving(make("replay", options), tmp_path):
        for recording in (uuid4(), uuid4()):
            await peer.say(Start(recording, 0.33))
            assert await peer.end(recording) == End(recording, 4, "complete")
            assert np.array_equal(peer.samples(recording)[:, 0], values[:66])
            await peer.say(Forget(recording))
        await peer.until(lambda: not list(tmp_path.glob("*.spool")))
    assert peer.authorization == "Bearer secret"
    assert "Jane" not in repr(peer.heard)


async def test_it_records_through_a_cut_link_and_resends_the_rest(peer, tmp_path):
    driver, recording = Scripted(*ramp(0, 20)), uuid4()
    peer.acks = False
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(recording, 1))
        await peer.until(lambda: len(peer.all(Frame)) == 4)
        await peer.say(Ack(recording, 2))
        peer.refusal = 503
        await peer.socket.close()
        del peer.frames[recording][2:], peer.heard[:]
        driver.add(*ramp(20, 200))
        await peer.until(lambda: not driver.is_open)
        peer.refusal = None
        assert (await peer.end(recording)).reason == "complete"
    assert peer.all(Hello)[0].spooled == (recording,)
    assert peer.all(Frame)[0].sequence == 3
    assert peer.samples(recording)[:, 0].tolist() == list(range(100))


async def test_a_killed_agent_delivers_its_spool_as_cut_short(peer, tmp_path, ecg_file, repository):
    options, values = ecg_file
    folder, recording = AgentFolder(tmp_path), uuid4()
    command = [sys.executable, "-m", "phasecardio", "agent", "--dir", tmp_path]
    async with peer.listening():
        folder.save(Settings(Server(peer.url), "secret", "Room 2", "replay", options))
        process = await asyncio.create_subprocess_exec(*command, cwd=repository)
        try:
            await peer.until(lambda: peer.heard)
            await peer.say(Start(recording, 90))
            await peer.until(lambda: len(peer.all(Frame)) >= 5)
            process.kill()
            await process.wait()
            await peer.socket.wait_closed()
            seen = len(peer.frames.pop(recording))
            process = await asyncio.create_subprocess_exec(*command, cwd=repository)
            end = await peer.end(recording)
        finally:
            process.terminate()
            status = await process.wait()
    assert (end.reason, status) == ("interrupted", 0)
    assert end.last_sequence >= seen
    assert np.array_equal(peer.samples(recording)[:, 0], values[: 20 * end.last_sequence])


async def test_it_waits_for_acks_once_the_window_is_full(peer, tmp_path):
    recording, marker = uuid4(), uuid4()
    driver = Scripted(*ramp(0, 5 * WINDOW_FRAMES + 50))
    peer.acks = False
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(recording, 600))
        await peer.until(lambda: len(peer.all(Frame)) >= WINDOW_FRAMES)
        await peer.say(Start(marker, 1))
        await peer.end(marker)
        assert len(peer.all(Frame)) == WINDOW_FRAMES
        await peer.say(Ack(recording, 10))
        await peer.until(lambda: len(peer.all(Frame)) == WINDOW_FRAMES + 10)


async def test_a_gap_stays_a_gap_also_in_an_exported_file(peer, tmp_path):
    expected, recording = np.sin(np.arange(1000, dtype=np.float32)), uuid4()
    expected[500:507] = np.nan
    driver = Scripted(Block(expected[:500, None]), Block(expected[507:, None], lost=7))
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(recording, 10))
        assert (await peer.end(recording)).lost_samples == 7
    assert [frame.first_sample for frame in peer.all(Frame)] == [0, 507]
    (channel,) = analysis.read(*export_csv(tmp_path, tmp_path / "copies")).channels
    assert (channel.name, channel.unit, channel.rate_hz) == ("I", "mV", pytest.approx(100))
    np.testing.assert_allclose(channel.samples, expected, atol=1e-6)


async def test_a_second_recording_is_refused_until_the_first_has_ended(peer, tmp_path):
    driver = Scripted(*ramp(0, 10), Block(np.array([[10.0]])))
    first, refused, second = uuid4(), uuid4(), uuid4()
    async with peer.serving(driver, tmp_path):
        for recording in (first, first, refused):
            await peer.say(Start(recording, 30))
        assert (await peer.end(refused)).reason == "busy"
        await peer.until(driver.queue.empty)
        await peer.say(Stop(first))
        await peer.say(Start(second, 0.1))
        assert (await peer.end(first)).reason == "stopped"
        driver.add(*ramp(50, 60))
        await peer.end(second)
    assert peer.samples(first)[:, 0].tolist() == list(range(11))
    assert peer.samples(second)[:, 0].tolist() == list(range(50, 60))
    assert refused not in peer.frames


async def test_discarding_releases_the_device_and_leaves_no_file(peer, tmp_path):
    driver, recording = Scripted(*ramp(0, 10)), uuid4()
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(recording, 30))
        await peer.until(lambda: peer.frames)
        await peer.say(Forget(recording))
        await peer.until(lambda: not driver.is_open)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("failure", "words"),
    [([DeviceError("Unplugged.")], "Unplugged."), ([KeyError()], "KeyError"), ([], "No signal")],
)
async def test_a_failing_device_keeps_what_it_gave(peer, tmp_path, monkeypatch, failure, words):
    monkeypatch.setattr(capture, "SILENCE_TIMEOUT_S", 0.05)
    recording = uuid4()
    async with peer.serving(Scripted(*ramp(0, 10), *failure), tmp_path):
        await peer.say(Start(recording, 30))
        end = await peer.end(recording)
    assert (end.reason, len(peer.samples(recording))) == ("device", 10)
    assert words in end.detail


async def test_a_wrong_nominal_rate_ends_the_recording_with_the_true_one(peer, tmp_path):
    driver = Scripted(*(Block(np.ones((5, 1)), clock_s=n / 8) for n in range(99)))
    driver.exact_rate, recording = False, uuid4()
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(recording, 30))
        end = await peer.end(recording)
    assert (end.reason, end.rate_hz) == ("device", pytest.approx(40))
    assert "about 40 samples a second, not 100" in end.detail


async def test_a_full_disk_ends_the_recording_and_delivers_its_start(peer, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    driver, recording = Scripted(*ramp(0, 10)), uuid4()
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(recording, 30))
        await peer.until(lambda: len(peer.all(Frame)) == 2)
        monkeypatch.setattr(Spool, "append", full)
        driver.add(*ramp(10, 20))
        end = await peer.end(recording)
    assert (end.reason, end.last_sequence) == ("disk", 2)
    assert "No space left" in end.detail


async def test_a_silent_device_is_reported_until_it_speaks(peer, tmp_path, monkeypatch):
    monkeypatch.setattr(capture, "SYNC_S", 0.05)
    driver = Scripted()
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(uuid4(), 0.1))
        await peer.until(lambda: any("Waiting" in each.trouble for each in peer.all(Status)))
        driver.add(*ramp(0, 10))
        await peer.until(lambda: peer.all(End))
    assert peer.all(Status)[-1] == Status()


@pytest.mark.parametrize("level", [np.nan, 1023.0])
async def test_no_reading_or_a_flat_one_is_reported_as_lead_off(peer, tmp_path, monkeypatch, level):
    monkeypatch.setattr(capture, "SYNC_S", 600)
    driver = Scripted(*[Block(np.full((5, 1), level))] * 25)
    async with peer.serving(driver, tmp_path):
        await peer.say(Start(uuid4(), 30))
        await peer.until(lambda: Status(lead_off=True) in peer.heard)
        driver.add(*ramp(0, 5))
        await peer.until(lambda: len(peer.all(Status)) == 3)
    assert [status.lead_off for status in peer.all(Status)] == [False, True, False]


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        (Close.UNAUTHORISED, "new code"),
        (Close.REPLACED, "Another agent"),
        (Close.UNSUPPORTED_VERSION, "same release"),
    ],
)
async def test_a_final_refusal_stops_the_agent_and_keeps_its_spool(peer, tmp_path, code, advice):
    async with peer.serving(Scripted(*ramp(0, 10)), tmp_path) as agent:
        await peer.say(Start(uuid4(), 30))
        await peer.until(lambda: peer.frames)
        await peer.socket.close(code)
        with pytest.raises(AgentError, match=advice):
            await agent
    (spool,) = recover_all(tmp_path)
    assert (spool.end.reason, spool.next_sample) == ("interrupted", 10)


def test_a_spool_torn_at_any_byte_gives_its_whole_frames_and_the_measured_rate(tmp_path):
    spool, sizes = Spool(tmp_path, uuid4()), []
    spool.append(spool.ending("interrupted", 250.2))
    start = spool.path.stat().st_size
    for n in range(3):
        spool.append(Frame(spool.recording, n + 1, 2 * n, np.full((2, 1), n)))
        sizes.append(spool.path.stat().st_size)
    whole = spool.path.read_bytes()
    for size in range(start, len(whole) + 1):
        # After a power cut a file may end in zeros.
        spool.path.write_bytes(whole[:size] + bytes(20 * (size in sizes)))
        (found,) = recover_all(tmp_path)
        frames = sum(size >= each for each in sizes)
        assert found.end == End(spool.recording, frames, "interrupted", 250.2)
