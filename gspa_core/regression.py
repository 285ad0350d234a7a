"""A scikit-learn regressor on top of `solve`."""

import warnings
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data

from gspa_core.basics.arrays import Array
from gspa_core.basics.validation import whole_number
from gspa_core.driver import solve
from gspa_core.result import StopReason
from gspa_core.solvers.base import Solver

_UNFINISHED = (StopReason.ITERATION_LIMIT, StopReason.LINE_SEARCH_FAILED, StopReason.DIVERGED)


class SparseRegressor(MultiOutputMixin, RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Least squares with at most `s` nonzero coefficients.

    Args:
        s: The most features to use. The default is a tenth of them, and at least one.
        solver: A name or a configured solver, as for `solve`.
        nonnegative: Require coefficients ≥ 0.
        fit_intercept: Fit a free offset, which does not count in s.
        scale_columns: Work on unit columns. Coefficients stay in the features' units.
        max_iter: The most iterations.

    Attributes:
        coef_: One coefficient for each feature, or a row of them for each target.
        intercept_: The offset, or one for each target.
        support_: Whether each feature is used.
        n_iter_: The most iterations that a target took.
        results_: The `Result` of each target.
    """

    def __init__(
        self,
        s: int | None = None,
        *,
        solver: str | Solver = "gspa+",
        nonnegative: bool = False,
        fit_intercept: bool = True,
        scale_columns: bool = True,
        max_iter: int = 5000,
    ) -> None:
        self.s = s
        self.solver = solver
        self.nonnegative = nonnegative
        self.fit_intercept = fit_intercept
        self.scale_columns = scale_columns
        self.max_iter = max_iter

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, accept_sparse="csc", y_numeric=True, multi_output=True)
        y, N = y.toarray() if sparse.issparse(y) else y, X.shape[1]
        s = max(1, N // 10) if self.s is None else min(whole_number("s", self.s, 1), N)
        options = {
            name: getattr(self, name)
            for name in ("solver", "nonnegative", "scale_columns", "max_iter")
        }
        self.results_ = [
            solve(X, b, s, intercept=self.fit_intercept, **options) for b in y.reshape(len(y), -1).T
        ]
        for reason in {each.stop_reason for each in self.results_}.intersection(_UNFINISHED):
            warnings.warn(reason.message, ConvergenceWarning, stacklevel=2)
        coefficients = np.array([each.x for each in self.results_])
        offsets = np.array([each.intercept for each in self.results_])
        self.coef_: Array = coefficients[0] if y.ndim == 1 else coefficients
        self.intercept_: Any = offsets[0] if y.ndim == 1 else offsets
        self.support_ = coefficients.any(axis=0)
        self.n_iter_ = max(each.iterations for each in self.results_)
        return self

    def predict(self, X: Any) -> Array:
        check_is_fitted(self)
        X = validate_data(self, X, accept_sparse=["csr", "csc"], reset=False)
        return np.asarray(X @ self.coef_.T + self.intercept_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags
