"""Test error on wide, noisy problems, in the design of Hastie, Tibshirani and Tibshirani."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from sklearn.linear_model import enet_path

from benchmarks.measuring import Rows
from gspa_core.basics.arrays import Array, Vector
from gspa_core.model_selection import solve_path

M, N, S, TRIALS = 100, 1000, 10, 25
SETTINGS = ((0.35, 6.0), (0.7, 2.07), (0.35, 1.22))  # correlation, and signal-to-noise ratio
SIZES = (2, 4, 6, 8, 10, 12, 14, 20, 30)
RIDGES = (0.0, 5.0, 15.0, 40.0, 100.0)


def _ours(A: Array, b: Vector, ridges: tuple[float, ...], **options: Any) -> Array:
    paths = (solve_path(A, b, SIZES, ridge=ridge, **options) for ridge in ridges)
    return np.array([result.x for path in paths for result in path.values()])


def _with_first_steps(A: Array, b: Vector) -> Array:
    return np.vstack([_ours(A, b, RIDGES), _ours(A, b, RIDGES, solver="gspa+", max_iter=1)])


def _abess(A: Array, b: Vector, ridges: tuple[float, ...]) -> Array:
    from abess import LinearRegression

    # Its penalty is alpha·‖x‖², on columns of norm √M, as these nearly are.
    models = (
        LinearRegression(support_size=[s], alpha=[ridge], fit_intercept=False)
        for ridge in ridges
        for s in SIZES
    )
    return np.array([model.fit(A, b).coef_ for model in models])


def _elastic_net(A: Array, b: Vector, l1_ratios: tuple[float, ...]) -> Array:
    return np.vstack([enet_path(A, b, l1_ratio=ratio, eps=0.01)[1].T for ratio in l1_ratios])


def _methods() -> dict[str, Callable[[Array, Vector], Array]]:
    """Each gives its candidate fits, one in each row."""
    methods: dict[str, Callable[[Array, Vector], Array]] = {
        "`solve_path` with a ridge, and first steps": _with_first_steps,
        "`solve_path` with a ridge": partial(_ours, ridges=RIDGES),
        "`solve_path`": partial(_ours, ridges=(0.0,)),
        "Lasso": partial(_elastic_net, l1_ratios=(1.0,)),
        "Elastic net": partial(_elastic_net, l1_ratios=(1.0, 0.8, 0.5, 0.3)),
    }
    if find_spec("abess"):
        methods["abess with a ridge"] = partial(_abess, ridges=RIDGES)
        methods["abess"] = partial(_abess, ridges=(0.0,))
    return methods


def _trial(method: Callable[[Array, Vector], Array], rho: float, snr: float, seed: int) -> float:
    rng, columns = np.random.default_rng(seed), np.arange(N)
    covariance, x = rho ** np.abs(columns[:, None] - columns), 1.0 * (columns < S)
    variance = x @ covariance @ x / snr
    A = rng.standard_normal((2 * M, N)) @ np.linalg.cholesky(covariance).T
    b = A @ x + math.sqrt(variance) * rng.standard_normal(2 * M)
    with warnings.catch_warnings(action="ignore"):
        fits = method(A[:M], b[:M])
    miss = fits[np.linalg.norm(fits @ A[M:].T - b[M:], axis=1).argmin()] - x
    return float(1 + miss @ covariance @ miss / variance)


def relative_error() -> Rows:
    """Mean test error over the noise variance, with its standard error. The least possible is 1."""
    rows = []
    for name, method in _methods().items():
        row = {"Method": name}
        for rho, snr in SETTINGS:
            errors = Parallel(-1)(delayed(_trial)(method, rho, snr, k) for k in range(TRIALS))
            spread = np.std(errors, ddof=1) / math.sqrt(TRIALS)
            row[f"ρ = {rho}, SNR {snr:g}"] = f"{np.mean(errors):.2f} ± {spread:.2f}"
        rows.append(row)
    return rows
