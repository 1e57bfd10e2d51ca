"""Dates and numbers as a spreadsheet or a person writes them."""

from datetime import UTC, datetime

import pytest

import analysis

AFTERNOON = datetime(2024, 3, 15, 14, 20)
SPELLINGS = [
    "15/03/2024 14:20:{}",
    "3/15/2024 2:20:{} PM",
    "15.03.2024 14:20:{}",
    "2024/03/15 14:20:{}",
    "15 Mar 2024 14:20:{}",
    "15-Mar-2024 14:20:{}",
    "March 15 2024 14:20:{}",
]
SAMPLES = "1.5\n-2.5\n" * 100


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "ecg.csv").write_text(text, encoding="utf-8")
        return analysis.read(tmp_path / "ecg.csv")

    return write_and_read


def below(line):
    return f"Sample Rate,100 Hz\nUnit,mV\n{line}\n\n{SAMPLES}"


def stamped(spelling):
    rows = (f"{spelling.format(f'{n / 100:06.3f}')},{n % 7}\n" for n in range(200))
    return "timestamp,I (mV)\n" + "".join(rows)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_date_with_one_reading_is_the_time_of_recording(read, spelling):
    for text in (below(f"Recorded Date,{spelling.format('00')}"), stamped(spelling)):
        recording = read(text)
        assert (recording.recorded_at, recording.warnings) == (AFTERNOON, ())
        assert recording.duration_s == 2


def test_a_stated_zone_is_kept(read):
    recording = read(below("Recorded Date,15.03.2024 16:20 +0200"))
    assert recording.recorded_at == AFTERNOON.replace(tzinfo=UTC)


@pytest.mark.parametrize(
    "text",
    [
        stamped("01/02/2024 14:20:{}"),
        below("Recorded Date,01/02/2024 14:20"),
        below("Recorded Date,15.03.2024 14:20 CST"),
        below("Recorded Date,45366.43"),
        below("Recorded Date,2024-03-15"),
    ],
    ids=["column", "day or month", "zone", "serial", "no time"],
)
def test_an_unclear_date_is_left_out_with_a_warning(read, text):
    recording = read(text)
    assert (recording.recorded_at, recording.duration_s) == (None, 2)
    assert "date and time" in recording.warnings[0]


def test_another_date_above_the_samples_is_no_header(read):
    recording = read(below("Export date,15.03.2024 14:20"))
    assert (recording.recorded_at, recording.duration_s, recording.warnings) == (None, 2, ())


@pytest.mark.parametrize("cell", ["(0.25)", "0.25-", "0.25 mV"])
def test_a_lead_of_oddly_written_numbers_is_not_dropped_in_silence(read, cell):
    rows = [f"{n / 100},{cell}" for n in range(200)]
    recording = read("time (s),I (mV),II (mV)\n" + "".join(f"{row},0.5\n" for row in rows))
    assert recording.leads == ("II",)
    assert f'column I holds "{cell}"' in recording.warnings[0]
    with pytest.raises(analysis.InputError, match="plain number"):
        read("time (s),I (mV)\n" + "\n".join(rows))


def test_times_with_their_unit_are_named_as_the_cause_of_a_missing_rate(read):
    with pytest.raises(analysis.InputError, match=r'column time holds "0\.0 s"') as refusal:
        read("time,I (mV)\n" + "".join(f"{n / 100} s,{n % 7}\n" for n in range(200)))
    assert refusal.value.needs == "rate"


def test_a_row_of_units_may_have_blanks_and_dashes(read):
    rows = "".join(f"{10 * n},{n % 7},{n % 5},ok\n" for n in range(200))
    recording = read(f"time,I,II,marker\nms,mV,-,\n{rows}")
    assert (recording.leads, recording.duration_s) == (("I", "II"), 2)
    assert [(c.unit, c.lacks_unit) for c in recording.channels] == [("mV", False), ("counts", True)]
