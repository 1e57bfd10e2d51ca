"""Write a signal as each personal recorder or app does, for the benchmark and for the tests.

Every writer takes one lead in mV at RATE_HZ. The person in these files is synthetic.
"""

import io
import json
import struct
from collections.abc import Callable

import numpy as np
from openpyxl import Workbook

from analysis.signals.arrays import Floats

RATE_HZ = 250
# 2024-03-09 13:05:06 UTC
START_S = 1_709_989_506


def _text(*lines: str) -> bytes:
    return "\n".join([*lines, ""]).encode()


def table(mv: Floats) -> bytes:
    return _text("time (s),I (mV)", *(f"{n / RATE_HZ:.3f},{v:.4f}" for n, v in enumerate(mv)))


def xlsx(mv: Floats) -> bytes:
    book, content = Workbook(write_only=True), io.BytesIO()
    book.create_sheet("About").append(["A synthetic recording"])
    sheet = book.create_sheet("ECG")
    sheet.append(["time (s)", "I (mV)"])
    for n, value in enumerate(mv.tolist()):
        sheet.append([n / RATE_HZ, round(value, 4)])
    book.save(content)
    return content.getvalue()


def apple_watch(mv: Floats) -> bytes:
    return _text(
        "Name,Synthetic Person",
        'Date of Birth,"Feb 1, 1970"',
        "Recorded Date,2024-03-09 14:05:06 +0100",
        "Classification,Sinus Rhythm\nSymptoms,\nSoftware Version,1.90",
        f'Device,"Watch6,7"\nSample Rate,{RATE_HZ} hertz\n\n\nLead,Lead I\nUnit,µV\n',
        *(f"{1000 * value:.3f}" for value in mv),
    )


def samsung(mv: Floats) -> bytes:
    return _text(
        "\ufeffName,Synthetic Person\nDate of birth,1970-02-01",
        "Created time,2024-03-09 14:05:06 +0100\nAverage heart rate,66\nDevice,Galaxy Watch4",
        f"Sampling rate,{RATE_HZ}.000 Hz\nLead,Lead I\nUnit,mV",
        *(f"{value:.4f}" for value in mv),
        ",",
    )


def polar_sensor_logger(mv: Floats) -> bytes:
    # The phone's clock is 2% fast, to show which of the clocks is believed.
    phone = np.datetime64("2024-03-09T14:05:06.000") + (4.08 * np.arange(len(mv))).astype(int)
    return _text(
        "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]",
        *(
            f"{phone[n]};{6 * 10**17 + n * 10**9 // RATE_HZ};{1000 * n / RATE_HZ};{1000 * v:.0f}"
            for n, v in enumerate(mv)
        ),
    )


def ecg_logger(mv: Floats) -> bytes:
    extras = {0: ",66", 130: ",66,905", 260: ",67,890,901"}
    return _text(
        "time,ecg,hr,rr",
        *(
            f"{START_S * 10**9 + n * 10**9 // RATE_HZ},{v:.3f}{extras.get(n % 390, '')}"
            for n, v in enumerate(mv)
        ),
    )


def opensignals(mv: Floats) -> bytes:
    device = {
        "device": "bitalino_rev",
        "sampling rate": RATE_HZ,
        "date": "2024-3-9",
        "time": "14:5:6.20",
        "column": ["nSeq", "I1", "I2", "O1", "O2", "A1", "A2"],
        "resolution": [4, 1, 1, 1, 1, 6, 10],
        "label": ["A1", "A2"],
        "sensor": ["LUX", "ECGBIT"],
    }
    return _text(
        "# OpenSignals Text File Format. Version 1",
        f"# {json.dumps({'00:00': device})}\n# EndOfHeader",
        *(f"{n % 16}\t0\t0\t0\t0\t7\t{512 + v * 1024 / 3:.0f}\t" for n, v in enumerate(mv)),
    )


def openbci(mv: Floats) -> bytes:
    return _text(
        f"%OpenBCI Raw EXG Data\n%Number of channels = 4\n%Sample Rate = {RATE_HZ} Hz",
        "%Board = OpenBCI_GUI$BoardCytonSerial",
        f"Sample Index, {', '.join(f'EXG Channel {n}' for n in range(4))}, Other, Timestamp",
        *(
            f"{n % 256}.0, {1000 * v:.2f}, 0.0, 0.0, 0.0, 192.0, {START_S + n / RATE_HZ:.3f}"
            for n, v in enumerate(mv)
        ),
    )


def atc_block(name: bytes, body: bytes) -> bytes:
    block = name + struct.pack("<I", len(body)) + body
    return block + struct.pack("<I", sum(block) % 2**32)


def alivecor(mv: Floats) -> bytes:
    info = b"2024-03-09T14:05:06.000+01:00".ljust(180, b"\0") + b"kardia_mobile hw1.0"
    return (
        b"ALIVE\0\0\0\4\0\0\0"
        + atc_block(b"info", info.ljust(264, b"\0"))
        + atc_block(b"fmt ", struct.pack("<BHHBxx", 1, RATE_HZ, 500, 14))
        + atc_block(b"ecg ", np.rint(2000 * mv).astype("<i2").tobytes())
    )


def olimex(mv: Floats) -> bytes:
    """300 counts to the millivolt."""
    return b"".join(
        struct.pack(">3sB6HB", b"\xa5\x5a\x02", n % 256, round(512 + 300 * v), *[500] * 5, 1)
        for n, v in enumerate(mv.tolist())
    )


WRITERS: dict[str, Callable[[Floats], bytes]] = {
    "CSV": table,
    "XLSX": xlsx,
    "Apple Watch": apple_watch,
    "Samsung": samsung,
    "Polar Sensor Logger": polar_sensor_logger,
    "ECGLogger": ecg_logger,
    "OpenSignals": opensignals,
    "OpenBCI": openbci,
    "AliveCor": alivecor,
    "Olimex": olimex,
}
