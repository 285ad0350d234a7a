"""Choosing s: the path over s, cross-validation, and a rule from a known noise level.

BIC is left out on purpose. With N far above M it keeps adding columns that fit the noise.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.special import chdtri

from gspa_core.basics.arrays import Indices, Vector
from gspa_core.basics.validation import nonnegative_number, real_vector, whole_number
from gspa_core.driver import solve
from gspa_core.matrix import as_matrix
from gspa_core.result import Result

NOISE_TAIL = 0.01
ROUNDING = 1e-7  # of b; errors below it are ties


@dataclass(frozen=True, eq=False)
class CrossValidation:
    sizes: Indices
    error: Vector  # the mean squared error on held-out rows
    standard_error: Vector
    best_s: int  # the lowest error
    chosen_s: int  # the smallest s within one standard error of it


def solve_path(A: Any, b: ArrayLike, sizes: Iterable[int], **options: Any) -> dict[int, Result]:
    """`solve` for each s, with the same options."""
    return {s: solve(A, b, s, **options) for s in _checked(sizes)}


def cross_validate(
    A: Any,
    b: ArrayLike,
    sizes: Iterable[int],
    *,
    folds: int = 5,
    seed: int = 0,
    progress: Callable[[float], object] | None = None,
    **options: Any,
) -> CrossValidation:
    """Choose the columns afresh without each fold of rows, and predict that fold.

    Args:
        progress: Called with the share that is done.
        options: For `solve`.
    """
    matrix = as_matrix(A)
    if not matrix.gives_entries:
        raise ValueError("Cross-validation holds rows out, so it takes no LinearOperator.")
    A, M = matrix.stored, matrix.shape[0]
    A, target = sparse.csr_array(A) if sparse.issparse(A) else A, real_vector("b", b, M, "rows")
    listed = _checked(sizes)
    if whole_number("folds", folds, 2) > M:
        raise ValueError(
            f"Cross-validation with {folds} folds needs that many rows, and A has {M}."
        )
    fold_of = np.random.RandomState(whole_number("seed", seed, 0, 2**32 - 1)).permutation(M) % folds
    errors = np.empty((folds, len(listed)))
    for fold in range(folds):
        held = fold_of == fold
        train, test = (A[~held], target[~held]), A[held]
        for k, s in enumerate(listed):
            fit = solve(*train, s, **options)
            errors[fold, k] = np.mean((test @ fit.x + fit.intercept - target[held]) ** 2)
            if progress:
                progress((fold * len(listed) + k + 1) / errors.size)
    mean, spread = errors.mean(axis=0), errors.std(axis=0, ddof=1) / math.sqrt(folds)
    best = int(mean.argmin())
    bar = mean[best] + spread[best] + ROUNDING**2 * float(np.var(target))
    return CrossValidation(
        np.array(listed), mean, spread, listed[best], listed[int((mean <= bar).argmax())]
    )


def s_for_noise(
    path: Mapping[int, Result], noise_std: float, M: int, *, intercept: bool = False
) -> int | None:
    """The smallest s on the path whose residual noise alone would exceed 1% of the time."""
    noise_std = nonnegative_number("noise_std", noise_std)
    for s, result in sorted(path.items()):
        ceiling = noise_ceiling(noise_std, M - s - intercept)
        if result.residual_norm <= ceiling or result.stop_reason == "exact_fit":
            return s
    return None


def noise_ceiling(noise_std: float, spare_rows: int) -> float:
    return noise_std * math.sqrt(chdtri(max(spare_rows, 1), NOISE_TAIL))


def usual_sizes(M: int, N: int, most: int | None = None) -> list[int]:
    """Every s up to `most`, or thirty of them where that is more."""
    top = max(1, min(N, M // 2, 12) if most is None else min(N, whole_number("max_s", most, 1)))
    return sorted({round(s) for s in np.linspace(1, top, min(top, 30))})


def _checked(sizes: Iterable[int]) -> list[int]:
    listed = sorted({whole_number("s", s, 1) for s in sizes})
    if not listed:
        raise ValueError("sizes is empty.")
    return listed
