"""Solving a visitor's own problem, through the shared caches."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from scipy import sparse

from gspa_core import Result
from gspa_core.basics.arrays import Vector
from gspa_core.files.reading import Dataset
from gspa_core.solvers.base import Solver
from pages.ui.data.pickers import Picked
from pages.ui.hosting import cache
from pages.ui.hosting.limits import limits
from pages.ui.kit.work import Work, working

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Fitting:
    """One target of a visitor's data, and how it is to be solved."""

    picked: Picked
    target: int
    s: int
    options: Mapping[str, Any]  # for `solve` and `certify`

    @property
    def data(self) -> Dataset:
        return self.picked.data

    @property
    def b(self) -> Vector:
        return self.data.B[:, self.target]

    @property
    def entries(self) -> int:
        A = self.data.A
        return int(8 * (A.nnz + sum(A.shape)) if sparse.issparse(A) else A.size)

    @property
    def is_large(self) -> bool:
        return self.entries > limits().live_entries

    @property
    def key(self) -> Hashable:
        """Of everything but s."""
        return self.picked.key, self.target, tuple(self.options.items())

    def remembered(self, what: Hashable, compute: Callable[[Work], T], large: bool = False) -> T:
        with working(self.is_large or large) as work:
            return cache.answers.get((self.key, what), lambda: compute(work))

    def solved(self, solver: Solver) -> Result | str:
        """The result, or the solver's reason for not taking the problem."""
        return self.remembered(
            ("solved", self.s, solver),
            lambda work: work.solve(self.data.A, self.b, self.s, solver, **self.options),
        )
