from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gspa_core import project


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=7), st.integers(1, 7), st.booleans())
def test_projection_is_the_first_nearest_point_found_by_brute_force(entries, s, nonnegative):
    x, s = np.array(entries, dtype=float), min(s, len(entries))
    candidates = []
    for support in combinations(range(x.size), s):
        y = np.zeros(x.size)
        y[list(support)] = x[list(support)]
        candidates.append(np.maximum(y, 0) if nonnegative else y)
    nearest = min(candidates, key=lambda y: np.sum((y - x) ** 2))
    assert list(project(x, s, nonnegative=nonnegative)) == list(nearest)


def test_clipping_comes_before_thresholding():
    assert list(project([-2, 1], 1, nonnegative=True)) == [0, 1]
    assert list(project([-2, 1], 1)) == [-2, 0]


def test_ties_go_to_the_lower_index():
    assert list(project([1, -1, 3, 1], 2)) == [1, 0, 3, 0]


@pytest.mark.parametrize(("x", "s", "cause"), [([1, np.nan], 1, "NaN"), ([1, 2], 3, "between")])
def test_bad_input(x, s, cause):
    with pytest.raises(ValueError, match=cause):
        project(x, s)
