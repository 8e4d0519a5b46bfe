import numpy as np
from numpy.testing import assert_array_equal

from lifecore.parallel import block_generator
from lifecore.schemes.exponentials import fill_exponentials, numpy_ziggurat


def test_the_draws_are_numpys_own_to_the_last_bit():
    assert numpy_ziggurat() is not None
    ours, theirs, found = block_generator((1,), 0), block_generator((1,), 0), np.empty(1_000_001)
    fill_exponentials(ours, found)
    assert_array_equal(found, theirs.standard_exponential(len(found)))
    assert ours.random() == theirs.random()
