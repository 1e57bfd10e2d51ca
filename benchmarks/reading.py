"""Reading ten times the data should take about ten times the time and the memory."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import analysis
from analysis.signals.arrays import Floats
from analysis.simulator.model import Model, simulate
from benchmarks import clinical_files, device_files
from benchmarks.device_files import RATE_HZ
from benchmarks.table import Row, at_most

# Each turns one lead, in mV at RATE_HZ, into a file's content.
WRITERS: dict[str, Callable[[Floats], bytes]] = device_files.WRITERS | clinical_files.WRITERS
# The shorter file's length: less for a slow format, and more for a fast one.
USUAL_MINUTES = 3.0
MINUTES = {"CSV": 30.0, "XLSX": 0.5, "AliveCor": 60.0, "SCP-ECG": 0.2, "Sierra": 0.5}
MINUTES |= dict.fromkeys(("DICOM", "ISHNE", "MUSE"), 60.0)
MOST = 13


def run(data: Path) -> Iterator[Row]:
    piece = simulate(Model(duration_s=30, rate_hz=RATE_HZ)).recording.channels[0].samples
    with TemporaryDirectory() as folder:
        path = Path(folder) / "recording"
        for name, write in WRITERS.items():
            minutes, costs = MINUTES.get(name, USUAL_MINUTES), []
            for factor in (1, 10):
                path.write_bytes(write(np.resize(piece, round(factor * minutes * 60 * RATE_HZ))))
                costs.append(_cost(path))
            (short_s, short_mb), (long_s, long_mb) = costs
            measure = f"{name}, {10 * minutes:g} min over {minutes:g} min"
            beside = f"{1000 * long_s:.0f} ms against {1000 * short_s:.1f} ms"
            yield at_most(f"{measure}: time", long_s / short_s, MOST, "×", beside)
            beside = f"{long_mb:.1f} MB against {short_mb:.1f} MB"
            yield at_most(f"{measure}: memory", long_mb / short_mb, MOST, "×", beside)


def _cost(path: Path) -> tuple[float, float]:
    """Return the least processor time of three readings in s, and the peak allocation in MB."""
    times_s = []
    for _ in range(3):
        start = time.process_time()
        analysis.read(path, rate_hz=RATE_HZ)
        times_s.append(time.process_time() - start)
    tracemalloc.start()
    analysis.read(path, rate_hz=RATE_HZ)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return min(times_s), peak / 1e6
