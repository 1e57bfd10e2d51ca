"""Choosing the lead, and long recordings."""

import numpy as np
import pytest

import analysis
from analysis.signals.leads import lead_named, standard_lead
from analysis.simulator.model import Shape


def recording(samples, *names, flat=()):
    return analysis.Recording(
        tuple(analysis.Channel(name, samples * (name not in flat), 500.0) for name in names)
    )


@pytest.mark.parametrize(
    ("names", "wanted", "chosen"),
    [
        (("II", "I"), None, "I"),
        (("V5", "EKG I"), None, "EKG I"),
        (("PLETH", "MLII", "V5"), None, "MLII"),
        (("ECG I", "ECG I filtered"), None, "ECG I"),
        (("I", "aVR"), "AVR", "aVR"),
        (("I", "MLII"), "ii", "MLII"),
    ],
)
def test_the_lead_is_chosen_by_name(samples, names, wanted, chosen):
    result = analysis.analyze(recording(samples, *names), analysis.Options(lead=wanted))
    assert (result.lead, result.leads) == (chosen, names)


def test_a_dead_lead_is_passed_over_with_a_note_unless_it_was_asked_for(samples, codes):
    dead_first = recording(samples, "I", "II", flat=["I"])
    result = analysis.analyze(dead_first)
    assert (result.lead, "other_lead" in codes(result.notes)) == ("II", True)
    assert analysis.analyze(dead_first, analysis.Options(lead="I")).verdict == "unreadable"


def test_a_limb_lead_that_is_not_stored_is_worked_out_from_i_and_ii(samples, codes):
    one, two = (analysis.Channel(n, k * samples, 500.0) for n, k in (("I", 1), ("ECG II", 3)))
    stored = analysis.analyze(recording(2 * samples, "III"))
    result = analysis.analyze(analysis.Recording((one, two)), analysis.Options(lead="iii"))
    assert (result.lead, "derived_lead" in codes(result.notes)) == ("III", True)
    assert result.t_amplitude_mv == pytest.approx(stored.t_amplitude_mv)


@pytest.mark.parametrize(("names", "wanted"), [(("I", "II"), "V7"), (("PLETH", "RESP"), None)])
def test_a_lead_that_is_not_there_is_an_error_that_lists_the_channels(samples, names, wanted):
    with pytest.raises(analysis.InputError, match=", ".join(names)) as caught:
        analysis.analyze(recording(samples, *names), analysis.Options(lead=wanted))
    assert caught.value.needs == "lead"


def test_the_callers_samples_are_not_changed(ecg):
    samples = ecg(rate_hz=250).recording.channels[0].samples.astype(np.float32)
    samples[100:900] = np.nan
    before = samples.copy()
    analysis.analyze(analysis.Recording((analysis.Channel("I", samples, 250.0),)))
    np.testing.assert_array_equal(samples, before)


def test_a_long_recording_follows_symmetry_over_time_and_is_judged_by_its_usual_one(ecg):
    truths = [0.55, 0.6, 0.6, 1.0, 1.0, 0.6, 0.55]
    minutes = [ecg(duration_s=60, shape=Shape().with_beta_t(truth)) for truth in truths]
    samples = np.concatenate([minute.recording.channels[0].samples for minute in minutes])
    shares = []
    result = analysis.analyze(recording(samples, "I"), progress=shares.append)
    np.testing.assert_allclose([window.beta_t for window in result.windows], truths, atol=0.02)
    assert result.beta_t == pytest.approx(0.6, abs=0.02)
    assert result.findings == ()
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("name", ["-aVR", "−AVR", "ECG -aVR", "Lead (-aVR)", "aVRneg"])
def test_an_upright_t_is_healthy_in_inverted_avr_and_an_inverted_one_is_not(samples, codes, name):
    assert analysis.analyze(recording(samples, name)).verdict == "normal"
    assert "inverted_t" in codes(analysis.analyze(recording(-samples, name)).findings)
    assert (lead_named(name), standard_lead(name)) == ("-aVR", None)


@pytest.mark.parametrize(
    ("name", "lead"),
    [("Lead-I", "I"), ("ECG-II", "II"), ("ECG-aVR", "aVR"), ("ECG - aVR", "aVR"), ("-I", None)],
)
def test_a_dash_between_words_is_no_minus_sign(name, lead):
    assert lead_named(name) == lead
