import json
import os
import subprocess
import sys

import pytest

from analysis.simulator.presets import RHYTHM_CHANGES
from phasecardio.cli import main


@pytest.mark.parametrize("rate", ["125", "250", "500", "1000"])
def test_the_saved_signal_reads_back_to_the_same_result(rate, tmp_path, capsys):
    path = str(tmp_path / "ecg.csv")
    options = f"--t-before 50 --t-after 40 --hum 100 --ventricular 10 --seed 4 --rate {rate}"
    assert main(["simulate", *options.split(), "--output", path, "--json"]) == 0
    assert main(["analyze", path, "--json"]) == 0
    simulated, read = map(json.loads, capsys.readouterr().out.splitlines())
    assert simulated.pop("truth")["beta_t"] == pytest.approx(40 / 50)
    assert simulated["beta_t"] == pytest.approx(40 / 50, abs=0.04)
    assert simulated | {"file": None} == read | {"file": None}


def test_it_needs_no_database(repository, tmp_path):
    code = "import sys, phasecardio.cli as c; c.main(['simulate']); print('django' in sys.modules)"
    env = os.environ | {"PHASECARDIO_DATA_DIR": str(tmp_path), "PYTHONUTF8": "1"}
    output = subprocess.check_output([sys.executable, "-c", code], cwd=repository, env=env).decode()
    assert "No findings" in output
    assert "Truth: β_T 0.60" in output
    assert output.split()[-1] == "False"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--t-before 0", "--t-before must be from 3 to 100"),
        ("--hum nan", "--hum must be from 0 to 1000"),
        ("--seed 1.5", "--seed must be a multiple of 1"),
        ("--mains 55", "--mains must be one of 50, 60"),
        ("--rhythm waltz", "--rhythm must be one of sinus, atrial-fibrillation"),
        ("--drift much", "'much' is not a number"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(option, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["simulate", *option.split()])
    assert cause in capsys.readouterr().err


def test_a_file_is_never_overwritten(tmp_path, capsys):
    path = tmp_path / "real.csv"
    path.write_text("a recording")
    assert main(["simulate", "--output", str(path)]) == 1
    assert "exists" in capsys.readouterr().err
    assert path.read_text() == "a recording"


@pytest.mark.parametrize("preset", [name for name in RHYTHM_CHANGES if name != "sinus-arrhythmia"])
def test_a_rhythms_preset_has_that_rhythm_as_its_truth(preset, capsys):
    assert main(["simulate", "--preset", preset, "--duration", "16", "--json"]) == 0
    stretches = json.loads(capsys.readouterr().out)["truth"]["stretches"]
    assert stretches[len(stretches) // 2]["rhythm"] == preset.replace("-", "_")
