"""Read an AliveCor (Kardia) ATC file, by the ATC File Format Specification 1.7."""

import struct
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from analysis.formats import filters, limits
from analysis.formats.given import Given
from analysis.recording import InputError, Recording
from analysis.signals.leads import STANDARD_LEADS

# The signature and the version.
FIRST_BLOCK = 12
BLOCK_HEAD = struct.Struct("<4sI")
CHECKSUM_BYTES = 4
# The kind of sample, the rate in Hz and the nanovolts in a count.
SAMPLING = struct.Struct("<BHH")
SIGNED_16_BITS = 1
# In the byte of flags that follows.
ENHANCED_FILTER = 0x40
LEADS = {
    f"ecg{mark}".encode(): lead for mark, lead in zip(" 23456789abc", STANDARD_LEADS, strict=True)
}
DATE, HARDWARE = slice(0, 32), slice(180, 212)


def read(path: Path, given: Given) -> Recording:
    blocks: dict[bytes, memoryview] = {}
    for name, body in _blocks(memoryview(path.read_bytes()), given):
        if name in blocks:
            raise InputError(f"{path.name} is damaged: it holds one of its parts twice.")
        blocks[name] = body
    leads = {lead: blocks[name] for name, lead in LEADS.items() if len(blocks.get(name, b"")) > 1}
    if not leads or len(blocks.get(b"fmt ", b"")) < SAMPLING.size:
        raise InputError(f"{path.name} is an AliveCor file with no ECG in it, or it is cut short.")
    kind, stated_hz, nanovolts = SAMPLING.unpack_from(blocks[b"fmt "])
    if kind != SIGNED_16_BITS:
        raise InputError(f"{path.name} stores its samples in an unknown way (format {kind}).")
    rate_hz = given.rate(float(stated_hz) or None)
    length = max(map(len, leads.values())) // 2
    limits.check(length, len(leads), rate_hz)
    is_enhanced = any(flags & ENHANCED_FILTER for flags in blocks[b"fmt "][SAMPLING.size :][:1])
    channels = []
    for lead, body in leads.items():
        samples = np.frombuffer(body, "<i2", len(body) // 2) * np.float32(nanovolts or 1)
        if len(samples) < length:
            samples = np.pad(samples, (0, length - len(samples)), constant_values=np.nan)
        channel = given.channel(lead, samples, rate_hz, "nV" if nanovolts else "")
        if is_enhanced:
            channel = replace(channel, high_pass_hz=filters.ALIVECOR_HZ, has_unknown_filter=True)
        channels.append(channel)
    info = blocks.get(b"info", memoryview(b""))
    return Recording(
        tuple(channels),
        format="AliveCor ATC",
        recorded_at=_moment(_text(info[DATE])),
        device=_device(_text(info[HARDWARE])),
        warnings=given.warnings,
    )


def _blocks(content: memoryview, given: Given) -> Iterator[tuple[bytes, memoryview]]:
    """Yield the blocks that are needed. Averaged beats and annotations are stepped over."""
    start = FIRST_BLOCK
    while start + BLOCK_HEAD.size <= len(content):
        name, length = BLOCK_HEAD.unpack_from(content, start)
        if not name.replace(b" ", b"").isalnum():
            given.warn("The end of the file is damaged, and was left out.")
            return
        end = start + BLOCK_HEAD.size + length
        if end + CHECKSUM_BYTES > len(content):
            given.warn("The file is shorter than it states. What it holds was read.")
        if name in (b"info", b"fmt ", *LEADS):
            stated = content[end : end + CHECKSUM_BYTES]
            total = int(np.frombuffer(content[start:end], np.uint8).sum(dtype=np.uint32))
            if len(stated) == CHECKSUM_BYTES and total != int.from_bytes(stated, "little"):
                given.warn("The file fails its checksum: it was changed or damaged after saving.")
            yield name, content[start + BLOCK_HEAD.size : end]
        start = end + CHECKSUM_BYTES


def _text(field: memoryview) -> str:
    return bytes(field).partition(b"\0")[0].decode(errors="replace").strip()


def _moment(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _device(hardware: str) -> str:
    """Keep the model alone: a norm never mixes devices, and must outlast a change of firmware."""
    model = hardware.partition(" ")[0]
    # Early recorders give their carrier frequency here, and no model.
    return f"AliveCor {model}" if model[:1].isalpha() else "AliveCor"
