import numpy as np
import pytest
from scipy.spatial.distance import cdist

from analysis.cycles.hausdorff import hausdorff_matrix


@pytest.mark.parametrize("points", [1, 2, 7, 96, 131])
@pytest.mark.parametrize("likeness", [0, 50])
def test_every_distance_equals_the_definition(points, likeness):
    random = np.random.default_rng(points)
    common = likeness * random.normal(size=(points, 2)).cumsum(axis=0)
    cycles = (common + random.normal(size=(9, points, 2))) / (1 + 10 * likeness)
    between = [[cdist(a, b) for b in cycles] for a in cycles]
    truth = [[max(d.min(axis=0).max(), d.min(axis=1).max()) for d in row] for row in between]
    np.testing.assert_allclose(hausdorff_matrix(cycles), truth, atol=1e-5)


def test_the_order_of_the_points_does_not_matter():
    cycle = np.random.default_rng(0).normal(size=(96, 2))
    assert not hausdorff_matrix(np.array([cycle, cycle[::-1]])).any()
