"""The columns in use, side by side in memory, and their Gram matrix."""

from collections.abc import Callable

import numpy as np

from gspa_core.basics.arrays import Array, Indices, same_support

SMALL_BLOCK = 20_000  # entries; below this, fetching afresh beats the bookkeeping
SMALL_GRAM = 4e6  # multiply-adds; likewise
MOVE_AT_ONCE = 64  # columns; bounds the temporary copies


class ColumnCache:
    """Keeps the columns last asked for at the front of one block, with recent ones behind them.

    A support changes little between iterations, so a product with A_Γ then reads only s
    contiguous columns, whatever the layout of A.
    """

    def __init__(self, fetch: Callable[[Indices], Array], M: int, N: int) -> None:
        self._fetch = fetch
        self._block = np.empty((0, M))  # one column of A in each row
        self._held = np.empty(0, dtype=np.intp)  # the column in each row, or -1
        self._row_of = np.full(N, -1)
        self._support = np.empty(0, dtype=np.intp)
        self._front = (self._block, self._support)
        self._gram = np.empty((0, 0))
        self._gram_row_of = np.full(N, -1)

    def arrange(self, support: Indices) -> tuple[Array, Indices]:
        """The columns as rows of a block, and the row of each. Valid until the next call."""
        if same_support(support, self._support):
            return self._front
        if support.size * self._block.shape[1] <= SMALL_BLOCK:
            self._front = self._fetch(support), np.arange(support.size)
        else:
            self._bring_to_front(support)
            self._front = self._block[: support.size], self._row_of[support]
        self._support = support
        return self._front

    def gram(self, support: Indices) -> Array:
        """The Gram matrix of the block that `arrange` gives, reusing the last one's entries."""
        block, rows = self.arrange(support)
        if support.size * block.size <= SMALL_GRAM:
            return block @ block.T
        before = np.empty_like(support)
        before[rows] = self._gram_row_of[support]
        new = np.flatnonzero(before < 0)
        if 2 * new.size >= support.size:  # the symmetric product does half the work
            gram = block @ block.T
        else:
            gram = self._gram.take(before, axis=0).take(before, axis=1)
            if new.size == 0:
                return gram
            gram[new] = block[new] @ block.T
            gram[:, new] = gram[new].T
        self._gram = gram
        self._gram_row_of.fill(-1)
        self._gram_row_of[support] = rows
        return gram

    def _bring_to_front(self, support: Indices) -> None:
        count = support.size
        if count > self._held.size:
            self._grow(min(self._row_of.size, count + count // 4))
        rows = self._row_of[support]
        vacant = np.ones(count, dtype=bool)
        vacant[rows[(rows >= 0) & (rows < count)]] = False
        targets = np.flatnonzero(vacant)
        behind, missing = rows[rows >= count], support[rows < 0]
        self._swap(targets[: behind.size], behind)
        self._load(targets[behind.size :], missing, count)

    def _load(self, targets: Indices, columns: Indices, front: int) -> None:
        # A line search often returns to columns that it just left, so keep a few of them.
        spare = self._held.size - front
        if 0 < targets.size <= spare // 2:
            self._swap(targets, front + np.argsort(self._held[front:] >= 0)[: targets.size])
        evicted = self._held[targets]
        self._row_of[evicted[evicted >= 0]] = -1
        self._held[targets] = columns
        self._row_of[columns] = targets
        for first in range(0, targets.size, MOVE_AT_ONCE):
            part = slice(first, first + MOVE_AT_ONCE)
            self._block[targets[part]] = self._fetch(columns[part])

    def _swap(self, these: Indices, those: Indices) -> None:
        for this, that in zip(these.tolist(), those.tolist(), strict=True):
            self._block[this], self._block[that] = self._block[that], self._block[this].copy()
        self._held[these], self._held[those] = self._held[those], self._held[these]
        moved = np.concatenate([these, those])
        moved = moved[self._held[moved] >= 0]
        self._row_of[self._held[moved]] = moved

    def _grow(self, capacity: int) -> None:
        block = np.empty((capacity, self._block.shape[1]))
        block[: self._held.size] = self._block
        self._block = block
        self._held = np.concatenate([self._held, np.full(capacity - self._held.size, -1)])
