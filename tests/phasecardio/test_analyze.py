import csv
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import wfdb

import analysis
from analysis.result import Axes, ClassScores
from analysis.simulator.model import Model, Shape, simulate
from phasecardio.cli import main
from phasecardio.summary import summary

CONTRACT = """file algorithm_version sampling_rate_hz duration_s leads lead verdict findings beta_t
beta_t_interval beta_t_rule t_wave repolarisation_score repolarisation_flag alpha_qrs_deg sigma_qrs
t_amplitude_mv st_mv heart_rate_bpm pr_ms qrs_ms qt_ms qtc_ms hrv cycles"""
TRUTH = simulate(Model(duration_s=30, rate_hz=250, shape=Shape().with_beta_t(0.6)))


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mv = TRUTH.recording.channels[0].samples
    table = np.c_[np.arange(len(mv)) / 250, 2 * mv, mv]
    np.savetxt("ecg.csv", table, "%.4f", ",", header="time (s),II (mV),I (mV)")
    np.savetxt("bare.txt", 1000 * mv, "%.0f")
    np.savetxt("flat.txt", 0 * mv, "%.0f")


def strict(line):
    return json.loads(line, parse_constant=pytest.fail)


@pytest.fixture
def analyze(capsys):
    def run(command):
        status = main(["analyze", "--json", *command.split()])
        return status, *map(strict, capsys.readouterr().out.splitlines())

    return run


def test_json_holds_every_key_of_the_contract_and_the_true_values(analyze):
    status, result = analyze("ecg.csv")
    assert status == 0
    assert set(CONTRACT.split()) <= result.keys()
    assert (result["file"], result["leads"], result["lead"]) == ("ecg.csv", ["II", "I"], "I")
    assert result["beta_t"] == pytest.approx(TRUTH.beta_t, abs=0.06)
    assert result["heart_rate_bpm"] == pytest.approx(66, abs=2)


def test_a_bad_file_is_reported_in_its_place_and_the_rest_go_on(analyze):
    status, gone, good = analyze("gone.edf ecg.csv")
    assert status == 1
    assert gone == {"file": "gone.edf", "error": "There is no file named gone.edf."}
    assert good["cycles"]


def test_a_fault_of_ours_does_not_stop_the_other_files(analyze, monkeypatch):
    monkeypatch.setattr(analysis, "analyze", lambda *_: 1 / 0)
    status, first, second = analyze("ecg.csv ecg.csv")
    assert status == 1
    assert first == second
    assert "ZeroDivisionError" in first["error"]


@pytest.mark.parametrize(
    ("command", "flag"), [("bare.txt", "--rate"), ("ecg.csv --lead V9", "--lead")]
)
def test_an_error_names_the_flag_that_settles_it(analyze, command, flag):
    assert flag in analyze(command)[1]["error"]


def test_an_unclear_column_is_named_by_either_flag(analyze):
    np.savetxt("two.txt", np.loadtxt("ecg.csv", delimiter=",")[:, 1:], "%.4f")
    assert "--column" in analyze("two.txt --rate 250")[1]["error"]
    for flag in ("--column 2", "--lead ch2"):
        assert analyze(f"two.txt --rate 250 {flag}")[1]["leads"] == ["ch2"]


def test_a_folder_becomes_one_table_with_a_row_for_each_recording(capsys):
    Path("study/ward").mkdir(parents=True)
    Path("ecg.csv").rename("study/ward/ecg.csv")
    for name in ("README.txt", ".hidden", "scan.pdf"):
        Path("study", name).write_text("%PDF-1.7")
    mv = TRUTH.recording.channels[0].samples[:, None]
    wfdb.wrsamp("rec", 250, ["mV"], ["=I"], mv, fmt=["16"], write_dir="study")
    wfdb.wrann("rec", "atr", np.array([5, 250]), ["N", "N"], write_dir="study")
    command = ["analyze", "study", "--csv", "study/table.csv"]
    assert main(command) == 1
    with Path("study/table.csv").open(encoding="utf-8-sig") as file:
        record, scan, table = csv.DictReader(file)
    assert [Path(row["file"]).name for row in (record, scan, table)] == [
        "rec.hea",
        "scan.pdf",
        "ecg.csv",
    ]
    assert (record["lead"], scan["verdict"], table["verdict"]) == ("'=I", "", "normal")
    assert "PDF" in scan["error"]
    assert float(table["beta_t"]) == pytest.approx(TRUTH.beta_t, abs=0.06)
    out, err = capsys.readouterr()
    assert out == ""
    assert "[3/3] study" in err
    assert err.endswith("Done: 2 normal, 1 not read.\n")
    with pytest.raises(SystemExit, match="2"):
        main(command)
    assert "normal" in Path("study/table.csv").read_text("utf-8")


def test_an_empty_folder_is_an_error(analyze):
    Path("empty").mkdir()
    status, line = analyze("empty")
    assert (status, line["file"]) == (1, "empty")
    assert "no recordings" in line["error"]


def test_amplitudes_need_a_unit(analyze):
    unmeasured = analyze("bare.txt --rate 250")[1]
    assert unmeasured["t_amplitude_mv"] is None
    assert "Use --unit" in unmeasured["warnings"][0]
    measured = analyze("bare.txt --rate 250 --unit uV")[1]["t_amplitude_mv"]
    assert measured == pytest.approx(Shape().t.amplitude_mv, abs=0.05)


def test_an_unreadable_recording_is_a_result_with_nulls(analyze):
    status, result = analyze("flat.txt --rate 250")
    assert (status, result["verdict"], result["beta_t"]) == (0, "unreadable", None)


def test_options_reach_the_analysis(analyze):
    flags = "--lead ii --condition load --detector phase-plane --threshold beta_t=0.4"
    _, result = analyze(f"ecg.csv {flags}")
    assert (result["lead"], result["beta_t_rule"]) == ("II", "attention")
    assert (result["options"]["condition"], result["options"]["detector"]) == (
        "load",
        "phase-plane",
    )


@pytest.mark.parametrize("flag", ["--threshold=tall=1", "--threshold=beta_t=nan", "--rate=0"])
def test_a_senseless_option_stops_the_command(capsys, flag):
    with pytest.raises(SystemExit, match="2"):
        main(["analyze", "ecg.csv", flag])
    assert f"argument {flag.split('=')[0]}" in capsys.readouterr().err


def test_the_summary_is_short_and_errors_go_to_standard_error(capsys):
    assert main(["analyze", "ecg.csv", "gone.edf"]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("ecg.csv: No findings\n")
    assert "66 bpm" in out
    assert len(out.splitlines()) < 8
    assert err.startswith("gone.edf: ")


def test_run_analyses_a_relative_path_with_no_django_and_no_data_folder(repository, tmp_path):
    (tmp_path / "analysis.py").write_text("raise SystemExit('a file of the user was imported')")
    done = subprocess.run(
        [sys.executable, repository / "run", "analyze", "ecg.csv", "--json"],
        env=os.environ | {"PHASECARDIO_DATA_DIR": "data", "PYTHONPROFILEIMPORTTIME": "1"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert strict(done.stdout)["file"] == "ecg.csv"
    assert "| numpy" in " ".join(done.stderr.split())
    assert "| django" not in " ".join(done.stderr.split())
    assert not (tmp_path / "data").exists()


def test_the_summary_passes_on_what_the_reader_warned_of():
    recording = replace(TRUTH.recording, warnings=("The last row is cut short.",))
    assert "File: The last row is cut short." in summary(analysis.analyze(recording))


def test_the_summary_gives_what_needs_several_leads_only_when_it_is_there():
    result = analysis.analyze(TRUTH.recording)
    assert not any(label in summary(result) for label in ("Leads read", "Axes", "Class scores"))
    many = replace(
        result,
        leads_read=("I", "II"),
        axes_deg=Axes(None, -0.2, 45.4),
        class_scores=ClassScores(0.912, 0.3, 0.05, 0),
    )
    assert {
        "Leads read: I, II",
        "Axes: QRS 0°, T 45°",
        "Class scores: infarction 0.91, ST/T change 0.30, conduction 0.05, hypertrophy 0.00",
    } <= set(map(str.strip, summary(many).splitlines()))
