import numpy as np
import pytest

from gspa_core import certify, solve
from tests.model.enumeration import N, groups_used, objective, random_model


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_certifies_and_its_neighbours_do_not(seed):
    A, b, s, options = random_model(seed)
    x = solve(A, b, s, solver="exhaustive", **options).x
    certificate = certify(A, b, x, s, **options)
    assert certificate.feasible
    if "total" in options and not x.any():
        assert certificate.local_minimizer is not False
        return
    assert certificate.bouligand_stationary
    assert certificate.clarke_stationary
    assert certificate.local_minimizer
    assert certificate.conditions["alpha_stationary"].holds is (
        None if "total" in options else True
    )

    moved = x * np.linspace(0.8, 1.2, N)
    if "total" in options:
        moved[np.abs(x).argmax()] += x.sum() - moved.sum()
    if objective(A, b, moved, options) > objective(A, b, x, options) + 1e-6:
        assert certify(A, b, moved, s, **options).local_minimizer is False
    if len(groups_used(np.flatnonzero(x), options)) == s < 3:
        more = solve(A, b, s + 1, solver="exhaustive", **options).x
        if objective(A, b, more, options) > objective(A, b, x, options) - 1e-12:
            assert certify(A, b, x, s + 1, **options).local_minimizer
        elif set(np.flatnonzero(x)) < set(np.flatnonzero(more)):
            assert not certify(A, b, x, s + 1, **options).bouligand_stationary


def test_the_largest_step_compares_the_norms_of_groups():
    certificate = certify(np.eye(4), [3, 4, 6, 8], [3, 4, 0, 0], 1, groups=[0, 0, 1, 1], alpha=0.6)
    assert certificate.strict_local_minimizer
    assert certificate.max_alpha == pytest.approx(0.5)
    assert certificate.conditions["alpha_stationary"].index == 2
    complex_form = certify(np.eye(2), [3 + 4j, 6 + 8j], [3 + 4j, 0], 1, alpha=0.6)
    assert complex_form.max_alpha == pytest.approx(0.5)
    assert complex_form.conditions["alpha_stationary"].index == 1


def test_the_values_of_kept_columns_are_judged():
    assert certify(np.eye(3), [1, 2, 3], [1, 0, 3], 1, keep=[0]).strict_local_minimizer
    assert (
        certify(np.eye(3), [1, 2, 3], [0, 0, 3], 1, keep=[0]).conditions["local_minimizer"].index
        == 0
    )


def test_a_total_can_make_equal_columns_no_less_ambiguous_but_scaled_ones_unique():
    a = np.array([1.0, 2, 3])
    assert certify(np.c_[a, a], a, [0.5, 0.5], 2, total=1).strict_local_minimizer is False
    assert certify(np.c_[a, 3 * a], 2 * a, [0.5, 0.5], 2, total=1).strict_local_minimizer


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"total": 1}, "misses the total by 2"), ({"groups": [0, 1, 1]}, "uses 2 columns or groups")],
)
def test_infeasibility_is_explained(options, reason):
    s = 2 if "total" in options else 1
    assert (
        reason
        in certify(np.eye(3), [1, 2, 3], [1, 2, 0], s, **options).conditions["feasible"].reason
    )
