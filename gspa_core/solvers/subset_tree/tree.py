"""Branch and bound over supports.

A node holds some chosen columns and the candidates that may join them, ordered from weakest to
strongest. Child j takes candidate j and may add only those before it. None of its supports fits
better than candidates 0…j together, so one triangular factor bounds every child.

With groups, read "group" for "column" throughout.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtrtri

from gspa_core.basics.arrays import Array, Indices, Vector
from gspa_core.model.feasible import SparseSet
from gspa_core.solvers.subset_tree import leaves
from gspa_core.solvers.subset_tree.table import Table, triangular

MOST_WAITING = 150_000  # nodes; past this the search goes depth first, and memory stops growing
MOST_WAITING_ENTRIES = 10_000_000  # of their candidates
USUAL_CHILDREN = 5
SMALLEST_PIVOT = 1e-12
# Work, in the multiply-adds that GSPA+ counts.
NODE_WORK, NNLS_WORK, TRIPLE_WORK = 3e6, 2e6, 80
SMALL_FACTOR, SMALL_PRICE, LARGE_PRICE = 1e6, 12, 5  # a small factorisation is not blocked


class _Node(NamedTuple):
    bound: float
    age: int  # negative, so that among equal bounds the newest comes first
    chosen: tuple[int, ...]
    candidates: Indices


class Tree:
    """Finds every support of s columns that may fit better than `best`, a residual norm.

    The caller fits each one and lowers `best`. The node with the lowest bound is opened first,
    which is what makes `lower_bound` rise.
    """

    def __init__(self, table: Table, feasible: SparseSet) -> None:
        self._table, self._s = table, feasible.s
        columns = np.flatnonzero(table.live)
        labels = feasible.labels[columns]
        counted = labels < feasible.group_count
        self._always, live = columns[~counted], np.unique(labels[counted])
        self._groups: dict[int, Indices] | None = None
        self._at_once = leaves.MOST_COLUMNS
        if live.size < np.count_nonzero(counted):
            self._groups = {group: columns[labels == group] for group in live.tolist()}
            self._at_once = 1
        else:
            live = columns[counted]
        self._floor = table.floor()
        self._ages = count(0, -1)
        self._most_waiting = min(MOST_WAITING, MOST_WAITING_ENTRIES // max(live.size, 1))
        self._waiting: list[_Node] = []  # a heap
        self._urgent: list[_Node] = []  # a stack, for when the heap is full
        self._open_bound = math.inf
        self.best = math.inf
        self.nodes = 0
        self.work = 0.0
        self.nodes_owed = 0  # a low estimate of those still to be opened
        self._add(self._floor, (), live)

    @property
    def lower_bound(self) -> float:
        """No support has a smaller residual norm."""
        least = min([self._open_bound, *(node.bound for node in self._waiting[:1] + self._urgent)])
        if least == math.inf:
            return self.best
        return min(self.best, max(least - self._table.slack(least), 0.0))

    def contenders(self) -> Iterator[Indices | None]:
        """The columns of each such support, and a None after each small piece of work."""
        # At the floor every support may tie with the best, and none can beat it.
        while (self._urgent or self._waiting) and self.best > self._floor + self._table.slack(0):
            node = self._urgent.pop() if self._urgent else heapq.heappop(self._waiting)
            self.nodes_owed -= self._owed_for(node.chosen)
            if node.bound < self._target:
                self.nodes, self._open_bound = self.nodes + 1, node.bound
                yield from self._open(node)
                self._open_bound = math.inf
                yield None
        self._urgent, self._waiting = [], []

    @property
    def _target(self) -> float:
        """A bound rules a node out only from here up."""
        return self.best + self._table.slack(self.best)

    def _open(self, node: _Node) -> Iterator[Indices | None]:
        left = self._s - len(node.chosen)
        chosen = np.concatenate([self._always, self._columns(node.chosen)])
        self.work += NODE_WORK
        if node.candidates.size <= left:
            yield np.sort(np.concatenate([chosen, self._columns(node.candidates)]))
            return
        candidates = node.candidates
        remainder = self._remainder(chosen, candidates)
        # Most nodes are on the last level, where their parent's order is good enough.
        if left > self._at_once or not node.chosen:
            candidates, remainder = self._ordered(chosen, candidates, remainder)
        bounds = self._bounds_of_children(chosen, candidates, remainder, left)
        first = max(left - 1, int(np.count_nonzero(bounds >= self._target)))
        if left > self._at_once:
            for j in range(first, candidates.size):
                bound = max(node.bound, float(bounds[j]))
                self._add(bound, (*node.chosen, int(candidates[j])), candidates[:j])
        elif self._groups is None:
            for scored, picks in leaves.contenders(remainder, left, self._target, first):
                self.work += TRIPLE_WORK * scored
                yield from self._finish(chosen, candidates[picks]) if picks.size else [None]
        else:
            last = [self._groups[group] for group in candidates[first:]]
            for width in sorted({each.size for each in last}):
                yield from self._finish(chosen, np.array([g for g in last if g.size == width]))

    def _remainder(self, chosen: Indices, candidates: Indices) -> Array:
        columns = self._columns(candidates)
        self.work += factor_work(self._table.height, chosen.size + columns.size)
        return self._table.remainder(chosen, columns)

    def _ordered(
        self, chosen: Indices, candidates: Indices, remainder: Array
    ) -> tuple[Indices, Array]:
        """The candidates from weakest to strongest, and the remainder in that order."""
        self.work += NODE_WORK + factor_work(*remainder.shape)
        values = None
        if self._table.nonnegative:
            values = self._nonnegative_fit(chosen, self._columns(candidates))[0][chosen.size :]
        strengths = _strengths(remainder, values)
        if self._groups is None:
            order = positions = strengths.argsort(kind="stable")
        else:
            owners = np.repeat(np.arange(candidates.size), self._widths(candidates))
            order = np.bincount(owners, strengths).argsort(kind="stable")
            positions = order.argsort()[owners].argsort(kind="stable")
        return candidates[order], triangular(remainder[:, np.concatenate([positions, [-1]])])

    def _bounds_of_children(
        self, chosen: Indices, candidates: Indices, remainder: Array, left: int
    ) -> Vector:
        """The residual norm on candidates 0…j, or less, for each j. It never rises with j."""
        tails = np.sqrt(np.cumsum(remainder[::-1, -1] ** 2))[::-1]
        ends = self._widths(candidates).cumsum()
        bounds: Vector = np.where(ends < tails.size, tails.take(ends, mode="clip"), 0.0)
        np.maximum(bounds, self._floor, out=bounds)
        if self._table.nonnegative:
            for j in range(candidates.size - 1, left - 2, -1):
                if bounds[j] >= self._target:
                    break
                fit = self._nonnegative_fit(chosen, self._columns(candidates[: j + 1]))
                np.maximum(bounds[: j + 1], fit[1], out=bounds[: j + 1])
        return bounds

    def _nonnegative_fit(self, chosen: Indices, others: Indices) -> tuple[Vector, float]:
        size = self._table.height * (chosen.size + others.size)
        self.work += NNLS_WORK + SMALL_PRICE * size * min(self._table.height, others.size, 30)
        return self._table.nonnegative_fit(np.concatenate([chosen, others]))

    def _finish(self, chosen: Indices, endings: Indices) -> Iterator[Indices | None]:
        supports = np.column_stack([np.tile(chosen, (len(endings), 1)), endings])
        each = 4 * SMALL_PRICE * (self._table.height + 50) * supports.shape[1] ** 2
        for batch, bounds in self._table.bounds(supports):
            self.work += NODE_WORK / 2 + each * len(batch)
            for k in bounds.argsort(kind="stable"):
                if bounds[k] >= self._target:
                    break
                self.work += NODE_WORK
                yield np.sort(batch[k])
            yield None

    def _add(self, bound: float, chosen: tuple[int, ...], candidates: Indices) -> None:
        node = _Node(bound, next(self._ages), chosen, candidates)
        self.nodes_owed += self._owed_for(chosen)
        if len(self._waiting) < self._most_waiting and not self._urgent:
            heapq.heappush(self._waiting, node)
        else:
            self._urgent.append(node)

    def _owed_for(self, chosen: tuple[int, ...]) -> int:
        """A node's strongest child has the same bound, so the search goes down every level."""
        return 1 + USUAL_CHILDREN * max(self._s - len(chosen) - self._at_once, 0)

    def _columns(self, picks: Indices | tuple[int, ...]) -> Indices:
        if self._groups is None or len(picks) == 0:
            return np.asarray(picks, dtype=np.intp)
        return np.concatenate([self._groups[group] for group in picks])

    def _widths(self, picks: Indices) -> Indices:
        if self._groups is None:
            return np.ones(picks.size, dtype=np.intp)
        return np.array([self._groups[group].size for group in picks])


def factor_work(rows: int, columns: int) -> float:
    size = rows * columns * min(rows, columns)
    return LARGE_PRICE * size + (SMALL_PRICE - LARGE_PRICE) * min(size, SMALL_FACTOR)


def _strengths(remainder: Array, values: Vector | None) -> Vector:
    """Each column's gain alone, plus its loss on leaving the fit on all of them.

    `values` are those of that fit, where it has x ≥ 0. Only speed depends on the answer.
    """
    columns, residual = remainder[:, :-1], remainder[:, -1]
    n, pull = columns.shape[1], residual @ columns
    if values is not None:
        pull = np.maximum(pull, 0)
    squares = np.maximum(np.einsum("ij,ij->j", columns, columns), SMALLEST_PIVOT**2)
    gains: Vector = pull**2 / squares
    if n >= len(remainder):  # any one can leave for nothing
        return gains if values is None else gains + values**2 * squares
    factor = columns[:n].copy()
    factor.flat[:: n + 1] += np.copysign(SMALLEST_PIVOT, factor.diagonal())
    inverse = dtrtri(factor.T, lower=1, overwrite_c=1)[0].T
    if values is None:
        values = inverse @ residual[:n]
    losses: Vector = np.fmax(values**2 / np.vecdot(inverse, inverse), 0)
    return gains + losses
