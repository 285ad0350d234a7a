"""The set that x must lie in. It owns projecting, selecting and enumerating."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gspa_core.basics.arrays import Indices, Vector, subsets
from gspa_core.model.projection import largest

COUNTLESS = 60  # a choice of more than this many, and of fewer than all but this many


@dataclass(frozen=True, eq=False)
class SparseSet:
    """The vectors of length N with at most s nonzeros, which are positive if `nonnegative`."""

    N: int
    s: int
    nonnegative: bool = False

    def sizes(self, vector: Vector) -> Vector:
        """What P ranks entries by. Those of no positive size are never kept."""
        return vector if self.nonnegative else np.abs(vector)

    def clip(self, values: Vector) -> Vector:
        """The nearest values with the allowed signs; the same array if they have them."""
        return np.maximum(values, 0) if self.nonnegative and values.min(initial=0) < 0 else values

    def largest(self, vector: Vector, count: int) -> Indices:
        """Where `vector` is largest, in increasing order."""
        return largest(vector, count, self.nonnegative)

    def project(self, vector: Vector) -> tuple[Indices, Vector]:
        """The support and values of P(vector)."""
        support = self.largest(vector, self.s)
        return support, vector[support]

    def prune(self, support: Indices, values: Vector) -> tuple[Indices, Vector]:
        """P of the vector that holds `values` at `support`."""
        kept = self.largest(values, self.s)
        return support[kept], values[kept]

    def shaken(self, support: Indices, share: float, rng: np.random.Generator) -> Indices:
        """This share of the support, filled up with random columns."""
        staying = int(share * support.size)
        kept = rng.permutation(support)[:staying]
        return np.union1d(kept, rng.choice(self.N, self.s - staying, replace=False))

    def support_count(self, rank: int) -> float:
        """How many `supports` there are."""
        counts = self._counts(rank)
        if min(counts[-1], self.N - counts[0]) > COUNTLESS:
            return math.inf
        return float(min(sum(math.comb(self.N, count) for count in counts), 10**300))

    def supports(self, rank: int, batch_entries: int) -> Iterator[Indices]:
        """Batches of supports, one in each row, among which the best x lies if A has this rank."""
        for count in self._counts(rank):
            yield from subsets(self.N, count, 1 + batch_entries // (count + 1))

    def _counts(self, rank: int) -> range:
        # With x ≥ 0 the best x may use fewer columns, and is then the plain fit on exactly those.
        most = min(self.s, rank)
        return range(1 if self.nonnegative else most, most + 1)
