import numpy as np
from numpy.testing import assert_array_equal

from lifecore.parallel import block_generator
from lifecore.schemes.exponentials import fill_exponentials, numpy_ziggurat


def test_the_draws_are_numpys_own_to_the_last_bit():
    assert numpy_ziggurat() is not None
    ours, theirs, found = block_generator((1,), 0), block_generator((1,), 0), np.empty(1_000_001)
    fill_exponentials(ours, found[None])
    assert_array_equal(found, theirs.standard_exponential(len(found)))
    assert ours.random() == theirs.random()


def test_their_running_sums_are_too():
    at_risk, found = np.array([9.0, 7, 3]), np.empty((10_000, 3))
    fill_exponentials(block_generator((1,), 0), found, at_risk)
    draws = block_generator((1,), 0).standard_exponential(found.shape)
    assert_array_equal(found, np.cumsum(draws / at_risk, axis=1))
