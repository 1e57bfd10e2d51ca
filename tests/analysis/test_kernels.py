import numpy as np
import pytest
from scipy import ndimage

from analysis.signals.kernels import convolve, running_rank, sample_with_slope


@pytest.mark.parametrize("length", [20, 300])
@pytest.mark.parametrize(("count", "rank"), [(11, 4), (17, 8), (5, 0)])
def test_the_running_rank_equals_scipys(length, count, rank):
    values = np.random.default_rng(length).integers(0, 20, length).astype(float)
    truth = ndimage.rank_filter(values, rank, count, mode="mirror")
    np.testing.assert_array_equal(running_rank(values, count, rank), truth)


def test_convolution_equals_scipys_across_its_blocks():
    random = np.random.default_rng(0)
    samples, taps = random.normal(size=5000), random.normal(size=9)
    truth = ndimage.convolve1d(samples, taps, mode="nearest")
    np.testing.assert_allclose(convolve(samples, taps), truth, atol=1e-5)


def test_interpolation_is_exact_on_a_parabola():
    at = np.array([[1.25, 4.0, 7.9]])
    values, slopes = sample_with_slope(np.arange(10.0) ** 2, at)
    np.testing.assert_allclose([values, slopes], [at**2, 2 * at], rtol=1e-6)
