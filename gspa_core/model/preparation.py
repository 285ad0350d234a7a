"""From the caller's A and b to the problem that is solved, and from its x back again."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from gspa_core.basics.arrays import Indices, Vector, norm
from gspa_core.basics.validation import flag, real_vector, require_workable_size, whole_number
from gspa_core.basics.wording import some_of
from gspa_core.matrix import Matrix, as_matrix
from gspa_core.model.feasible import SparseSet
from gspa_core.model.loss import LeastSquares
from gspa_core.model.problem import Problem

UNEQUAL_COLUMNS = 100.0  # the ratio of norms past which thresholding follows units, not fit


@dataclass(frozen=True, eq=False)
class Prepared:
    """A checked problem, centred if it has an intercept and on unit columns if asked."""

    problem: Problem
    given_A: Matrix
    given_b: Vector
    factors: Vector | None  # the caller's x is the working x times these
    notices: tuple[str, ...]

    def to_caller(self, support: Indices, values: Vector) -> Vector:
        return values if self.factors is None else values * self.factors[support]

    def to_working(self, x: Vector) -> Vector:
        if self.factors is None:
            return x
        return np.divide(x, self.factors, out=np.zeros(x.size), where=self.factors > 0)

    def intercept_and_residual(self, x: Vector) -> tuple[float, float]:
        """The best offset for the caller's x, and ‖Ax + offset − b‖ from the caller's A and b."""
        support = np.flatnonzero(x)
        residual = self.given_b - self.given_A.times_once(support, x[support])
        offset = 0.0 if self.problem.A.offsets is None else float(residual.mean())
        return offset, norm(residual - offset)


def prepare(
    A: Any,
    b: Any,
    s: int,
    *,
    nonnegative: bool = False,
    intercept: bool = False,
    scale_columns: bool = False,
    column_norms: Any = None,
) -> Prepared:
    """Check the inputs and apply the options."""
    given_A = as_matrix(A, column_norms)
    M, N = given_A.shape
    given_b = real_vector("b", b, M, "rows")
    require_workable_size("b", float(np.abs(given_b).max()))
    s = whole_number("s", s, 1)
    if s > N:
        raise ValueError(f"s = {s} is more than the {N} columns of A; it must lie in 1…{N}.")

    intercept, scale_columns = flag("intercept", intercept), flag("scale_columns", scale_columns)
    working, mean = (given_A.centred(), float(given_b.mean())) if intercept else (given_A, 0.0)
    notices = _column_notices(working, intercept, scale_columns)
    if given_A.fault:
        notices.append(given_A.fault)
    if s >= M - intercept:
        notices.append(
            f"s = {s} is not below the {M - intercept} independent measurements, so almost any "
            "choice of columns fits b exactly and x is not unique."
        )
    factors = None
    if scale_columns:
        working, factors = working.with_unit_columns()
    removed = abs(mean) * math.sqrt(M)
    feasible = SparseSet(N, s, flag("nonnegative", nonnegative))
    problem = Problem(LeastSquares(working, given_b - mean, removed), feasible)
    return Prepared(problem, given_A, given_b, factors, tuple(notices))


def _column_notices(A: Matrix, intercept: bool, scaled: bool) -> list[str]:
    norms = A.column_norms
    if norms is None:
        unknown = (
            "The column norms of a LinearOperator are unknown, so its columns were treated as "
            "equal in size. Pass column_norms if they are not."
        )
        return [unknown] if scaled else []
    notices = []
    dead = np.flatnonzero(norms == 0)
    if dead.size:
        subject = some_of("Column", dead) + (" is" if dead.size == 1 else " are")
        kind = "constant" if intercept else "zero"
        notices.append(f"{subject} {kind} and cannot be chosen (counting from 0).")
    if not scaled and dead.size < norms.size:
        spread = norms.max() / norms[norms > 0].min()
        if spread > UNEQUAL_COLUMNS:
            notices.append(
                f"Column norms differ by a factor of {spread:.2g}, which misleads this solver. "
                "Consider scale_columns=True."
            )
    return notices
