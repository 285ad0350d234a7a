"""The projection P onto vectors with at most s nonzeros, optionally nonnegative."""

import numpy as np
from numpy.typing import ArrayLike

from gspa_core.basics.arrays import Indices, Vector, scatter
from gspa_core.basics.validation import any_vector, flag, whole_number


def largest(vector: Vector, count: int, nonnegative: bool) -> Indices:
    """The support of P(vector) for s = `count`, in increasing order."""
    sizes = vector if nonnegative else np.abs(vector)
    cut = np.partition(sizes, -count)[-count] if count < sizes.size else 0.0
    if cut <= 0:
        return np.flatnonzero(sizes > 0)
    kept = np.flatnonzero(sizes >= cut)
    if kept.size > count:
        tied = np.flatnonzero(sizes[kept] == cut)
        kept = np.delete(kept, tied[count - kept.size :])
    return kept


def project(x: ArrayLike, s: int, *, nonnegative: bool = False) -> Vector:
    """The nearest point to `x` with at most `s` nonzeros (the paper's Proposition 3.1).

    Signed: keep the s entries of largest magnitude. Nonnegative: clip at zero first, then keep
    the s largest. Ties go to the lower index.
    """
    vector = any_vector("x", x)
    s = whole_number("s", s, 1, vector.size)
    support = largest(vector, s, flag("nonnegative", nonnegative))
    return scatter(support, vector[support], vector.size)
