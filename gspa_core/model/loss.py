"""The least-squares loss: its value, its refits, and what rounding hides in it."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gspa_core.basics.arrays import EPSILON, Indices, Vector, norm, same_support, scatter
from gspa_core.basics.lazy import lazy
from gspa_core.matrix import Matrix
from gspa_core.matrix.least_squares import fit_roughly
from gspa_core.matrix.screening import Screen

EXACT_FIT = 1e-12  # ‖Ax − b‖/‖b‖ at which only rounding is left
ROUNDING_ENTRY = 1e-14  # a refitted entry that adds less than this share of b is zero


@dataclass(frozen=True, eq=False, slots=True)
class Point:
    """A sparse x, with its residual b − Ax and its objective ½‖Ax − b‖²."""

    support: Indices
    values: Vector
    residual: Vector
    objective: float


def distance(x: Point, y: Point, N: int) -> float:
    if same_support(x.support, y.support):
        return norm(x.values - y.values)
    difference = scatter(x.support, x.values, N)
    difference[y.support] -= y.values
    return norm(difference)


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """½‖Ax − b‖²."""

    A: Matrix
    b: Vector
    removed_from_b: float = 0.0  # the norm of what preparation took, which sets b's rounding

    @lazy
    def b_norm(self) -> float:
        return norm(self.b)

    @lazy
    def rounding(self) -> float:
        """The size of the rounding error in a residual."""
        return 8 * EPSILON * self.b_norm

    @lazy
    def screen(self) -> Screen | None:
        return Screen.where_worthwhile(self.A)

    def origin(self) -> Point:
        return Point(np.empty(0, dtype=np.intp), np.empty(0), self.b, self.b_norm**2 / 2)

    def point(self, support: Indices, values: Vector) -> Point:
        if not values.all():
            support, values = support[values != 0], values[values != 0]
        residual = self.b - self.A.times(support, values)
        return Point(support, values, residual, float(residual @ residual) / 2)

    def fits_exactly(self, x: Point) -> bool:
        return 2 * x.objective <= (EXACT_FIT * self.b_norm + 4 * EPSILON * self.removed_from_b) ** 2

    def improves(self, candidate: Point, x: Point) -> bool:
        """Whether `candidate` fits better than x by more than rounding."""
        return math.sqrt(2 * candidate.objective) < math.sqrt(2 * x.objective) - self.rounding

    def fit(self, support: Indices, start: Vector | None, nonnegative: bool) -> Vector:
        """The best values on `support`. Iterative methods begin at `start`."""
        method = self.A.fit_nonnegative if nonnegative else self.A.fit
        values = method(support, self.b, start)
        values[np.abs(values) * self.A.sizes(support) <= ROUNDING_ENTRY * self.b_norm] = 0
        return values

    def fit_roughly(self, support: Indices, start: Vector) -> Vector:
        """Nearly the best values of any sign, for a few products and no factorisation."""
        products = partial(self.A.times, support), partial(self.A.correlate, support)
        return fit_roughly(*products, self.b, start)
