"""Every file from a real device is read as its table of facts says, or refused. Never misread."""

import csv
import re

import numpy as np
import pytest

from analysis import InputError, Options, analyze, read
from analysis.signals.leads import standard_lead

HEART_RATE_TOLERANCE_BPM = 5
# The files whose notes say that the rate is not in them.
NO_RATE = ("ad8232/sd_card", "olimex_p2/", "polar_h10/")


def read_as_a_user_would(path, fact):
    try:
        return read(path)
    except InputError as error:
        if error.needs != "rate":
            raise
    assert fact["file"].startswith(NO_RATE)
    unit = "uV" if fact["stored_unit"] == "uV" else "counts"
    return read(path, rate_hz=float(fact["sampling_rate_hz"]), unit=unit)


def lead(name):
    return standard_lead(name) or name


def checked_channel(recording, fact):
    if unnamed := re.fullmatch(r"unnamed \((\d+)\)", fact["lead_names"]):
        assert len(recording.channels) == int(unnamed[1])
        return recording.channels[0]
    leads = [lead(name) for name in recording.leads]
    assert {lead(name) for name in fact["lead_names"].split(",")} <= set(leads)
    return recording.channels[leads.index(lead(fact["check_lead"]))]


def check_signal(recording, channel, fact):
    first = [float(value) for value in fact["first_3_samples_mV_or_counts"].split(",")]
    values = channel.samples
    if fact["file"].startswith("philips_sierra/"):
        # The facts' amplitude takes in the closing pulse of 1 mV, which the reader makes a gap.
        assert np.isnan(values[-100:]).all()
        values = np.append(values, 1)
    span = np.nanmax(values) - np.nanmin(values)
    assert channel.rate_hz == pytest.approx(float(fact["sampling_rate_hz"]), abs=0.05)
    assert len(channel.samples) == int(fact["samples_per_lead"])
    assert channel.samples[:3] == pytest.approx(first, abs=1e-4)
    assert span == pytest.approx(float(fact["peak_to_peak_mV_or_counts"]), abs=1e-3)
    assert channel.calibrated == (fact["stored_unit"] != "ADC counts")
    if re.search("FAIL the|were wrong already", fact["notes"]):
        assert any("checksum" in warning for warning in recording.warnings)


def check_heart_rate(recording, channel, fact):
    rates = [float(rate) for rate in re.findall(r"\d+", fact["approx_heart_rate_bpm"])]
    # With no heartbeat in the file, none may be found in any of its channels.
    result = analyze(recording, Options(lead=channel.name if rates else None))
    if rates:
        low, high = rates[0] - HEART_RATE_TOLERANCE_BPM, rates[-1] + HEART_RATE_TOLERANCE_BPM
        assert low <= (result.heart_rate_bpm or 0) <= high
    else:
        assert (result.verdict, result.heart_rate_bpm) == ("unreadable", None)
        assert result.findings[0].message


def test_every_file_matches_its_facts(shared_data, subtests):
    with (shared_data / "formats" / "facts.tsv").open(encoding="utf-8") as file:
        facts = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert facts
    for fact in facts:
        with subtests.test(fact["file"]):
            path = shared_data / "formats" / fact["file"]
            if "NON-CONFORMING" in fact["notes"]:
                with pytest.raises(InputError, match="SCP-ECG"):
                    read(path)
                continue
            recording = read_as_a_user_would(path, fact)
            channel = checked_channel(recording, fact)
            check_signal(recording, channel, fact)
            check_heart_rate(recording, channel, fact)
