import numpy as np
import pytest

import analysis
from analysis.simulator.controls import CONTROLS, DEFAULTS
from analysis.simulator.presets import PRESETS, SHAPES
from analysis.simulator.signal import generate


@pytest.mark.parametrize("preset", SHAPES)
def test_each_preset_gives_its_own_finding_and_no_other_shape(preset):
    own = set() if preset == "normal" else {preset.replace("-", "_")}
    for seed in range(8):
        result = analysis.analyze(generate(PRESETS[preset] | {"seed": seed}).recording)
        # The score judges the whole cycle, so it may join any of them.
        assert {finding.code for finding in result.findings} - {"repolarisation_score"} == own, seed
        is_mild = preset in ("tall-t", "symmetric-t")
        assert result.verdict == ("borderline" if is_mild else "attention" if own else "normal")


def test_every_preset_is_within_reach_of_the_controls():
    for settings in PRESETS.values():
        assert {name: CONTROLS[name].read(str(settings[name])) for name in settings} == settings


@pytest.mark.parametrize("name", CONTROLS)
def test_every_control_changes_the_signal(name):
    base = DEFAULTS | {"duration": 10, "st-amplitude": 0.1, "hum": 50}
    if name == "episode":
        base |= {"duration": 70, "rhythm": 1}
    low, high = (
        generate(base | {name: value}).recording.channels[0].samples
        for value in (CONTROLS[name].low, CONTROLS[name].high)
    )
    assert np.isfinite([*low, *high]).all()
    assert not np.array_equal(low, high)
