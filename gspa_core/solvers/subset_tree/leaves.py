"""The last three columns of a support, all choices at once.

Let C be the Gram matrix of the candidates and u their products with the residual. The columns S
lower its square by less than g exactly when C − uuᵀ/g is positive definite on S. That matrix is
first shifted down by more than its rounding, so a choice that passes is certain to lose.
"""

from collections.abc import Iterator

import numpy as np

from gspa_core.basics.arrays import EPSILON, Array, Indices

MOST_COLUMNS = 3
BATCH_ENTRIES = 60_000


def contenders(
    remainder: Array, count: int, target: float, first: int
) -> Iterator[tuple[int, Indices]]:
    """Batches of the choices of `count` candidates that may leave a residual norm below `target`.

    `remainder` has a column for each candidate, then the residual. Only choices that reach
    candidate `first` or a later one are examined. Each batch comes after the count of its scores.
    """
    n = remainder.shape[1] - 1
    if count == 1:
        yield n, np.arange(first, n)[:, None]
        return
    cosines, room = _cosines(remainder, target)
    if count == 2:
        pairs = np.argwhere(np.tril(room <= 0, -1))
        yield room.size, pairs[pairs[:, 0] >= first]
        return
    stop = n
    while stop > first:
        start = max(first, stop - 1 - BATCH_ENTRIES // stop**2)
        # Entry (j, p, q) compares the two terms of the determinant that is left once j is chosen.
        lead, lead_room = cosines[start:stop, : stop - 1], room[start:stop, : stop - 1]
        crossed = np.einsum("jp,jq->jpq", lead, lead)
        crossed -= cosines[: stop - 1, : stop - 1]
        crossed *= crossed
        failed = np.flatnonzero(crossed >= np.einsum("jp,jq->jpq", lead_room, lead_room))
        if failed.size:
            j, p, q = np.unravel_index(failed, crossed.shape)
            yield crossed.size, np.column_stack([j + start, p, q])[(q < p) & (p < j + start)]
        else:
            yield crossed.size, np.empty((0, 3), dtype=np.intp)
        stop = start


def _cosines(remainder: Array, target: float) -> tuple[Array, Array]:
    """The shifted matrix, scaled as if to a unit diagonal, and each pair's determinant or zero."""
    gram = remainder.T @ remainder
    n, squares = len(gram) - 1, gram[-1, -1]
    rounding = 8 * (len(remainder) + 8) * EPSILON
    needed = squares * (1 - rounding) - target**2
    if needed <= rounding * squares:
        return np.zeros((n, n)), np.zeros((n, n))
    pull = gram[-1, :-1]
    shifted = gram[:-1, :-1] - pull[:, None] * (pull / needed)
    diagonal = shifted.diagonal() - gram.diagonal()[:-1] * (rounding * (1 + squares / needed))
    alone = diagonal <= 0  # may be enough by itself, or adds nothing
    diagonal[alone] = np.inf
    scales = diagonal**-0.5
    shifted *= scales
    shifted *= scales[:, None]
    shifted.flat[:: n + 1] = 0  # no choice repeats a column, and this keeps most such entries quiet
    room = np.maximum(1 - shifted**2, 0)
    if alone.any():
        room[alone] = room[:, alone] = 0
    return shifted, room
