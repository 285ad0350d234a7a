"""Random small models, and their optimum by the plainest means."""

from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import null_space

N = 7


def random_model(seed, awkward=True):
    rng = np.random.default_rng(seed)
    M, is_complex = rng.choice([6, 14, 25]) if awkward else 25, rng.random() < 0.3

    def normal(*shape):
        return rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if is_complex else 0)

    A = (normal(M, N) + normal(M, 1)) * rng.uniform(0.3, 3, N)
    b = A @ rng.random(N) / 2 + normal(M)
    if awkward and rng.random() < 0.4:
        A[:, 1] = [A[:, 0], A[:, 4], np.zeros(M), np.ones(M)][rng.integers(4)]
    choices = {
        "groups": np.array([0, 0, 1, 2, 3, 2, 2]),
        "keep": rng.choice(N, rng.integers(1, 3), replace=False),
        "weights": rng.uniform(0.1, 3, M) * (np.arange(M) > 0),
        "ridge": rng.choice([0.1, 5]),
        "total": rng.choice([0.5, 4]),
        "intercept": True,
        "nonnegative": True,
        "scale_columns": True,
    }
    options = {name: value for name, value in choices.items() if rng.random() < 0.4}
    if "total" in options and "nonnegative" not in options:
        options["total"] *= (
            rng.choice([0, -1, 1j if is_complex else 1]) if is_complex else rng.choice([0, -1, 1])
        )
    if {"ridge", "scale_columns"} <= options.keys() and np.ptp(np.abs(A[:, 1])) == 0:
        del options["scale_columns"]  # a constant column has no unit size
    return A, b, int(rng.integers(1, 4)), options


def as_plain_least_squares(A, b, options):
    weights = options.get("weights", np.ones(len(b)))
    if options.get("intercept"):
        A, b = A - np.average(A, 0, weights), b - np.average(b, 0, weights)
    A, b = np.sqrt(weights)[:, None] * A, np.sqrt(weights) * b
    units = np.linalg.norm(A, axis=0) if options.get("scale_columns") else np.ones(N)
    return np.vstack([A, np.diag(np.sqrt(options.get("ridge", 0)) * units)]), np.r_[b, np.zeros(N)]


def objective(A, b, x, options):
    A, b = as_plain_least_squares(A, b, options)
    return np.linalg.norm(A @ x - b) ** 2


def groups_used(support, options):
    labels = options.get("groups", np.arange(N))
    return set(labels[np.setdiff1d(support, options.get("keep", [])).astype(int)])


def least_objective(A, b, s, options, one_swap_from=None):
    """Over every set of columns that is allowed, leaving out fits of the wrong sign."""
    A, b = as_plain_least_squares(A, b, options)
    if options.get("nonnegative"):
        A, b = np.vstack([A.real, A.imag]), np.r_[b.real, b.imag]
    total = options.get("total")
    best = np.inf if total else np.linalg.norm(b) ** 2
    for support in (list(each) for k in range(N) for each in combinations(range(N), k + 1)):
        used = groups_used(support, options)
        far = one_swap_from is not None and len(used - groups_used(one_swap_from, options)) > 1
        if len(used) > s or far:
            continue
        count, columns = len(support), A[:, support]
        free = np.eye(count) if total is None else null_space(np.ones((1, count)))
        x = np.full(count, (total or 0) / count)
        left, singular, right = np.linalg.svd(columns @ free, full_matrices=False)
        inverse = np.divide(1, singular, out=np.zeros_like(singular), where=singular > 1e-10)
        x = x + free @ right.conj().T @ (inverse * (left.conj().T @ (b - columns @ x)))
        if not options.get("nonnegative") or x.min() >= 0:
            best = min(best, np.linalg.norm(columns @ x - b) ** 2)
    return best


def assert_feasible(A, b, s, options, result):
    x = result.x
    assert len(groups_used(result.support, options)) <= s
    assert x.sum() == pytest.approx(options.get("total", x.sum()), abs=1e-9)
    assert np.iscomplexobj(x) == (np.iscomplexobj(A) and not options.get("nonnegative"))
    assert not options.get("nonnegative") or x.min() >= 0
    squares = options.get("weights", 1) * np.abs(A @ x + result.intercept - b) ** 2
    assert result.residual_norm == pytest.approx(np.sqrt(squares.sum()), abs=1e-9)
