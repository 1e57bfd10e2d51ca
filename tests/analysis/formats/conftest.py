from datetime import datetime

import numpy as np
import pytest
import wfdb

from analysis.simulator.model import Model, simulate


@pytest.fixture(scope="session")
def ecg_mv():
    """Four seconds at 250 Hz."""
    return simulate(Model(duration_s=4, rate_hz=250)).recording.channels[0].samples


@pytest.fixture
def write_wfdb(tmp_path, ecg_mv):
    """Write a record of two leads with the wfdb package, and return its header's path."""

    def write(name="rec", fmt="16", gain=200, samples=None, **fields):
        samples = np.c_[ecg_mv, -0.5 * ecg_mv] if samples is None else samples
        count = samples.shape[1]
        wfdb.wrsamp(
            name,
            fs=250,
            units=["mV"] * count,
            sig_name=["I", "chest lead", "V5"][:count],
            p_signal=samples,
            fmt=[fmt] * count,
            adc_gain=[gain] * count,
            baseline=[7] * count,
            write_dir=str(tmp_path),
            **fields,
        )
        return tmp_path / f"{name}.hea"

    return write


@pytest.fixture
def write_edf(tmp_path, ecg_mv):
    """Write an ECG in µV and a slow second channel with pyEDFlib, and return the path."""

    def write(kind="EDFPLUS"):
        pyedflib = pytest.importorskip("pyedflib", reason="needs pyEDFlib, the independent writer")
        signal = pyedflib.highlevel.make_signal_header
        path = tmp_path / "recording.bin"
        with pyedflib.EdfWriter(str(path), 2, getattr(pyedflib, f"FILETYPE_{kind}")) as writer:
            writer.setStartdatetime(datetime(2024, 3, 9, 14, 5, 6))
            writer.setSignalHeaders(
                [
                    signal("ECG I", "uV", 250, -2000, 3000),
                    signal("Temp", "degC", 10, 30, 45),
                ]
            )
            writer.writeSamples([1000 * ecg_mv, np.full(40, 36.6)])
        return path

    return write
