"""The ways people save one table must all give the same signal."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import InputError, read


@pytest.fixture
def rows(ecg_mv):
    return [f"{index / 250:.3f},{1300 * value:.1f}" for index, value in enumerate(ecg_mv)]


@pytest.fixture
def text(rows):
    return "\n".join(["time (s),I (µV)", *rows, ""])


@pytest.fixture
def read_text(tmp_path):
    def read_it(text, encoding="utf-8", **given):
        (tmp_path / "ecg").write_bytes(text.encode(encoding))
        return read(tmp_path / "ecg", **given)

    return read_it


def assert_is_the_ecg(recording, ecg_mv, name="I"):
    (channel,) = recording.channels
    assert (channel.name, channel.rate_hz, channel.unit) == (name, 250, "mV")
    assert_allclose(channel.samples, 1.3 * ecg_mv, atol=1e-4)


def european(text):
    return text.replace(",", ";").replace(".", ",")


def quoted(text, mark):
    return "\n".join(",".join(mark + c + mark for c in row.split(";")) for row in text.splitlines())


SPELLINGS = {
    "plain": lambda text: text,
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "aligned with spaces": lambda text: text.replace(",", "   ").replace("\n", "\n  "),
    "semicolons and decimal commas": european,
    "spaces and decimal commas": lambda text: european(text).replace(";", " "),
    "quoted decimal commas": lambda text: quoted(european(text), '"'),
    "a title": lambda text: "Resting ECG, ward 3\n2024\n\n" + text,
    "a separator hint": lambda text: "sep=;\n" + european(text),
    "a commented header": lambda text: "# " + text,
    "empty rows": lambda text: text.replace("0\n", "0\n\n,\n"),
    "a delimiter after each row": lambda text: text.replace("\n", ",\n"),
    "a footer": lambda text: text + "\nTotal,1000\n",
    "a proper minus": lambda text: text.replace("-", "−"),
    "units on a second line": lambda text: text.replace("time (s),I (µV)", "'t','I'\n's','uV'"),
    "a row of units under them too": lambda text: text.replace("I (µV)", "I (µV)\ns,-"),
    "columns of no signal": lambda text: text.replace("\n", ",N,61\n").replace(
        "N,61", "note,HR", 1
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spelling_makes_no_difference(read_text, text, ecg_mv, spelling):
    assert_is_the_ecg(read_text(SPELLINGS[spelling](text)), ecg_mv)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encoding_makes_no_difference(read_text, text, ecg_mv, encoding):
    assert_is_the_ecg(read_text(text, encoding), ecg_mv)


def test_cyrillic_headings_in_their_code_page(read_text, rows, ecg_mv):
    text = european("\n".join(["Время (с),ЭКГ (мкВ)", *rows]))
    assert_is_the_ecg(read_text(text, "cp1251"), ecg_mv, "ЭКГ")


@pytest.mark.parametrize(
    "head", ["Messrate,250,000\xa0Hertz\n\nAbleitung,I\nEinheit,µV\n", "fs = 250\nI [uV]"]
)
def test_one_column_with_decimal_commas_is_not_two(read_text, rows, ecg_mv, head):
    values = [row.split(",")[1].replace(".", ",") for row in rows]
    assert_is_the_ecg(read_text("\n".join([head, *values])), ecg_mv)


def test_a_chest_strap_may_list_several_intervals_after_a_sample(read_text, rows, ecg_mv):
    rows[700] += ",66,900,910"
    assert_is_the_ecg(read_text("\n".join(["time (s),I (uV),hr,rr", *rows])), ecg_mv)


def test_leads_stacked_in_one_column_are_not_read_as_one_signal(read_text, rows):
    stacked = [f"{row},{lead}" for row in rows for lead in ("I", "II")]
    with pytest.raises(InputError, match="a column for each lead"):
        read_text("\n".join(["time,value,lead", *stacked]))


def test_samples_may_stand_on_one_line(read_text, ecg_mv):
    line = " ".join(f"{1.3 * value:.5f}" for value in ecg_mv)
    assert_is_the_ecg(read_text(line, rate_hz=250, unit="mV"), ecg_mv, "ch1")


def test_no_rate_is_asked_for_and_never_assumed(read_text, ecg_mv):
    for heading in ("sample", "time", ""):
        text = f"{heading},I (mV)\n" + "".join(f"{n},{1.3 * v}\n" for n, v in enumerate(ecg_mv))
        with pytest.raises(InputError, match="sampling rate") as refusal:
            read_text(text)
        assert refusal.value.needs == "rate"
        assert_is_the_ecg(read_text(text, rate_hz=250), ecg_mv)


def test_no_unit_means_uncalibrated_until_one_is_given(read_text, text, ecg_mv):
    text = text.replace(" (µV)", "")
    recording = read_text(text)
    assert recording.channels[0].unit == "counts"
    assert "no unit" in recording.warnings[0]
    assert read_text(text, unit="counts").warnings == ()
    assert_is_the_ecg(read_text(text, unit="uV"), ecg_mv)


def test_what_the_file_states_is_not_overruled_in_silence(read_text, text, ecg_mv):
    recording = read_text(text, rate_hz=500, unit="V")
    assert_is_the_ecg(recording, ecg_mv)
    assert len(recording.warnings) == 2


@pytest.mark.parametrize("name", ["V", "Lead V", "V1"])
def test_a_chest_lead_is_not_taken_for_volts(read_text, text, name):
    (channel,) = read_text(text.replace("I (µV)", name)).channels
    assert (channel.name, channel.unit) == (name, "counts")


@pytest.mark.parametrize("cell", ["", "NaN", "N/A", "-", "#DIV/0!"])
def test_an_empty_cell_is_a_gap(read_text, text, rows, ecg_mv, cell):
    expected = np.where(np.arange(1000) == 500, np.nan, ecg_mv)
    assert_is_the_ecg(read_text(text.replace(rows[500], f"2.000,{cell}")), expected)


def test_a_quoted_empty_cell_in_a_lone_column_is_a_gap(read_text):
    (channel,) = read_text('I (mV)\n1.5\n""\n"2.5"\n\n0.5\n', rate_hz=250).channels
    assert_allclose(channel.samples, [1.5, np.nan, 2.5, 0.5])


def test_a_first_row_with_no_time_keeps_the_rate(read_text, text, ecg_mv):
    assert_is_the_ecg(read_text(text.replace("\n0.000,", "\n,")), ecg_mv)


def test_a_damaged_first_row_does_not_pass_for_the_header(read_text, text):
    with pytest.raises(InputError, match='Line 2 holds "about 0'):
        read_text(text.replace("\n0.000,", "\nabout 0.000,"))


def test_a_run_of_empty_rows_with_no_times_is_a_gap(read_text, ecg_mv):
    expected = np.where(np.arange(1000) // 100 == 5, np.nan, ecg_mv)
    text = "I (mV)\n" + "\n".join(map(str, 1.3 * expected)).replace("nan", "")
    assert_is_the_ecg(read_text(text, rate_hz=250), expected)


@pytest.mark.parametrize(
    ("row", "cause"),
    [("2.000,1O.5", 'Line 502 holds "1O.5"'), ("2.000,1.5,2.004,1.6", "Line 502 has too many")],
)
def test_a_damaged_row_is_named_by_its_line(read_text, text, rows, row, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text.replace(rows[500], row))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,I\n" + "0,004,1,5\n" * 50, "semicolons"),
        ("512,3\n498,7\n" * 50, "decimal comma, or two"),
        ("n;I\n" + "".join(f"{n};{v}\n" for n, v in enumerate(["998", "1,002"] * 50)), "thousands"),
    ],
)
def test_ambiguous_numbers_are_refused(read_text, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text, rate_hz=250)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("RR (ms)", "{rr}"),
        ("rr_interval", "{rr}"),
        ("time,heartRate", "{n},{hr}"),
        ("Time (s),value", "{n},{hr}"),
        ("", "{rr}"),
    ],
)
def test_a_list_of_beats_is_said_to_be_no_waveform(read_text, header, row):
    intervals = np.random.default_rng(0).integers(780, 860, 200)
    rows = [row.format(n=n, rr=rr, hr=60_000 // rr) for n, rr in enumerate(intervals)]
    with pytest.raises(InputError, match="not a waveform"):
        read_text("\n".join([header, *rows]))
