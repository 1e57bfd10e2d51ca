import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from analysis import Channel, InputError, Recording
from analysis.many_leads.decomposition import across_leads, across_time
from analysis.many_leads.stretch import analyze_stretch
from analysis.many_leads.synthetic import eight_leads
from analysis.simulator.model import Interference, Model

MODEL = Model(20, interference=Interference(white_mv=0.005))
CHANNELS = eight_leads(MODEL).channels
LEADS = np.array([channel.samples for channel in CHANNELS])


def test_both_decompositions_agree_with_numpys_full_svd():
    embedded = np.lib.stride_tricks.sliding_window_view(LEADS[0], 20)
    for ours, matrix in ((across_leads(LEADS), LEADS.T), (across_time(LEADS[0], 20), embedded)):
        left, values, _ = np.linalg.svd(matrix, full_matrices=False)
        assert ours.singular_values == pytest.approx(values, rel=1e-7)
        overlap = np.abs(ours.vectors @ left[:, :3]) / np.sqrt(len(matrix))
        assert overlap == pytest.approx(np.eye(3), abs=1e-8)


def test_the_order_and_polarity_of_leads_do_not_flip_the_picture():
    assert np.allclose(across_leads(-LEADS[::-1]).vectors, across_leads(LEADS).vectors)


def test_the_embedding_matrix_is_never_built():
    samples = np.resize(LEADS[0], 200_000)
    tracemalloc.start()
    across_time(samples, 100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 15 * samples.nbytes


def test_eight_leads_give_twelve_and_only_the_stored_are_decomposed():
    found = analyze_stretch(Recording(CHANNELS))
    assert [lead.lead for lead in found.derived] == ["III", "aVR", "aVL", "aVF"]
    assert len(found.spatial.singular_values) == 8
    assert np.abs(found.signals[8] - (found.signals[1] - found.signals[0])).mean() < 0.01
    assert found.derived[1].beta_t == pytest.approx(MODEL.shape.beta_t, abs=0.04)


def test_bad_channels_are_named_and_a_gap_stays_a_gap():
    one, two = CHANNELS[:2]
    gapped = replace(two, samples=two.samples.copy())
    gapped.samples[2000:2500] = np.nan
    bad = (
        Channel("V1", 0 * one.samples, 500),
        Channel("V2", np.nan * one.samples, 500),
        Channel("Pleth", one.samples, 500),
    )
    found = analyze_stretch(Recording((one, gapped, *bad)))
    assert dict(found.left_out) == {"V1": "flat", "V2": "missing", "Pleth": "not an ECG"}
    assert np.isnan(found.curves["p1"][1000:1250]).all()
    assert np.isfinite(found.curves["p1"][1300:-20]).all()
    with pytest.raises(InputError, match="V1: flat"):
        analyze_stretch(Recording((one, *bad)))
