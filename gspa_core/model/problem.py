"""The problem as a solver sees it, with the few operations that solvers are written in."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gspa_core.basics.arrays import EPSILON, Indices, Vector, norm, same_support, scatter
from gspa_core.basics.lazy import lazy
from gspa_core.matrix import Matrix
from gspa_core.matrix.least_squares import fit_roughly
from gspa_core.matrix.screening import Screen
from gspa_core.model.projection import largest

EXACT_FIT = 1e-12  # ‖Ax − b‖/‖b‖ at which only rounding is left
ROUNDING_ENTRY = 1e-14  # a refitted entry that adds less than this share of b is zero
ROUGH_ROUNDS = 8


@dataclass(frozen=True, eq=False, slots=True)
class Point:
    """A sparse x, with its residual b − Ax and its objective ½‖Ax − b‖²."""

    support: Indices
    values: Vector
    residual: Vector
    objective: float


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise ½‖Ax − b‖² over x with at most s nonzeros, and x ≥ 0 if `nonnegative`."""

    A: Matrix
    b: Vector
    s: int
    nonnegative: bool
    removed_from_b: float = 0.0  # the norm of what centring took, which sets b's rounding

    @property
    def M(self) -> int:
        return self.A.shape[0]

    @property
    def N(self) -> int:
        return self.A.shape[1]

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

    def dense(self, x: Point) -> Vector:
        return scatter(x.support, x.values, self.N)

    def distance(self, x: Point, y: Point) -> float:
        if same_support(x.support, y.support):
            return norm(x.values - y.values)
        difference = self.dense(x)
        difference[y.support] -= y.values
        return norm(difference)

    def fits_exactly(self, x: Point) -> bool:
        return 2 * x.objective <= (EXACT_FIT * self.b_norm + 4 * EPSILON * self.removed_from_b) ** 2

    def improves(self, candidate: Point, x: Point) -> bool:
        """Whether `candidate` fits better than x by more than rounding."""
        return math.sqrt(2 * candidate.objective) < math.sqrt(2 * x.objective) - self.rounding

    def largest(self, vector: Vector, count: int) -> Indices:
        """Where `vector` is largest: by magnitude, or by positive part when x ≥ 0."""
        return largest(vector, count, self.nonnegative)

    def project(self, vector: Vector) -> Point:
        """P(vector)."""
        support = self.largest(vector, self.s)
        return self.point(support, vector[support])

    def prune(self, support: Indices, values: Vector) -> Point:
        """P of the vector that holds `values` at `support`."""
        kept = self.largest(values, self.s)
        return self.point(support[kept], values[kept])

    def fit(self, support: Indices, near: Point | None = None) -> Vector:
        """The best values on `support`. `near` gives iterative methods their start."""
        start = None if near is None else self.dense(near)[support]
        method = self.A.fit_nonnegative if self.nonnegative else self.A.fit
        values = method(support, self.b, start)
        values[np.abs(values) * self.A.sizes(support) <= ROUNDING_ENTRY * self.b_norm] = 0
        return values

    def refit(self, support: Indices, near: Point | None = None) -> Point:
        """The best point on `support`."""
        return self.point(support, self.fit(support, near))

    def refit_roughly(self, support: Indices, near: Point) -> Point:
        """Nearly the best point on `support`, for a few products and no factorisation."""
        values = self.dense(near)[support]
        for _ in range(ROUGH_ROUNDS):
            products = partial(self.A.times, support), partial(self.A.correlate, support)
            values = fit_roughly(*products, self.b, values)
            if not self.nonnegative or values.min(initial=0) >= 0:
                return self.point(support, values)
            x = self.point(support, np.maximum(values, 0))
            if self.improves(x, near):
                break
            # On similar columns the negative entries were cancelling others, so fit without them.
            support, values = x.support, x.values
        return x
