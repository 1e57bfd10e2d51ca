"""Programs written against release 0.1.0 import these names."""

from importlib import import_module

import pytest

RELEASED = {
    "analysis": (
        "ALGORITHM_VERSION Channel Corrections Cycle Finding InputError Options Person Recording "
        "Result Thresholds analyze read"
    ),
    "analysis.formats": "UNITS Preview preview read",
    "analysis.norm": "Observation personal_norm",
    "analysis.two_signals": (
        "PulsePortrait descriptors elbow is_pulse_wave magnitudes portrait pulse_channel rebuilt "
        "reconstruction_errors"
    ),
    "analysis.classifier.evaluation": "train_and_evaluate",
    "analysis.classifier.network": "Network",
    "analysis.classifier.training": "Examples train",
    "analysis.many_leads.stretch": "analyze_stretch",
    "analysis.simulator.presets": "PRESETS",
    "analysis.simulator.signal": "as_csv generate",
}


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_name_can_still_be_imported(path):
    module = import_module(path)
    assert [name for name in RELEASED[path].split() if not hasattr(module, name)] == []
