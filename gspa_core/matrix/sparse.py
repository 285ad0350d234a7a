"""A held as a SciPy sparse matrix. Only a few columns at a time are made dense."""

from typing import Any, Self

import numpy as np
from scipy import sparse

from gspa_core.basics.arrays import Array, Indices, Vector, same_support
from gspa_core.basics.validation import refuse_entry, require_real, require_workable_size
from gspa_core.matrix.least_squares import fit_by_cholesky
from gspa_core.matrix.stored import StoredMatrix

LARGEST_GRAM = 500  # columns; past this, LSMR refits in memory proportional to the input


class SparseMatrix(StoredMatrix):
    _restricted: tuple[Indices, Any, Any] | None = None

    @classmethod
    def checked(cls, A: Any) -> Self:
        require_real("A", A.dtype)
        stored = sparse.csc_array(A.astype(np.float64, copy=False))
        if not stored.has_canonical_format:
            stored = stored.copy()
            stored.sum_duplicates()
        bad = np.flatnonzero(~np.isfinite(stored.data))
        if bad.size:
            column = int(np.searchsorted(stored.indptr, bad[0], side="right")) - 1
            refuse_entry("A", (int(stored.indices[bad[0]]), column), float(stored.data[bad[0]]))
        require_workable_size("A", float(np.abs(stored.data).max(initial=0)))
        return cls(stored, np.sqrt(_column_sums(stored, stored.data**2)))

    @property
    def product_cost(self) -> float:
        return float(self.stored.nnz + sum(self.shape))

    def times(self, support: Indices, values: Vector) -> Vector:
        return self._product(self._restrict(support)[0], values, support)

    def correlate(self, support: Indices, residual: Vector) -> Vector:
        return self._transposed_product(self._restrict(support)[1], residual, support)

    def columns(self, support: Indices) -> Array:
        return self._adjusted(self._restrict(support)[1].toarray(), support)

    def sparse_parts(self) -> tuple[Any, Vector]:
        M, N = self.shape
        rows = np.ones(M) if self.row_scale is None else self.row_scale
        columns = np.ones(N) if self.weights is None else self.weights
        return sparse.diags_array(rows) @ self.stored @ sparse.diags_array(columns), rows

    def for_users_code(self) -> Any:
        if self.is_centred:  # centred columns are dense
            return super().for_users_code()
        return sparse.csc_array(self.sparse_parts()[0])

    def fit(self, support: Indices, b: Vector, start: Vector | None = None) -> Vector:
        if 0 < support.size <= min(LARGEST_GRAM, b.size):
            columns, transposed = self._restrict(support)
            mass: float = b.size
            if self.row_scale is not None:
                columns = sparse.diags_array(self.row_scale**2) @ columns
                mass = float(self.row_scale @ self.row_scale)
            gram = (transposed @ columns).toarray()
            if self.offsets is not None:
                gram -= mass * np.outer(self.offsets[support], self.offsets[support])
            if self.weights is not None:
                gram *= np.outer(self.weights[support], self.weights[support])
            values = fit_by_cholesky(
                gram, lambda v: self.times(support, v), lambda r: self.correlate(support, r), b
            )
            if values is not None:
                return values
        return super().fit(support, b, start)

    def _restrict(self, support: Indices) -> tuple[Any, Any]:
        if self._restricted is None or not same_support(self._restricted[0], support):
            columns = self.stored[:, support]
            self._restricted = support, columns, columns.T
        return self._restricted[1:]

    def _norms(self, offsets: Vector, row_scale: Vector | None) -> Vector:
        counts = np.diff(self.stored.indptr)
        squares = (self.stored.data - np.repeat(offsets, counts)) ** 2
        empty_mass = self.shape[0] - counts
        if row_scale is not None:
            masses = row_scale[self.stored.indices] ** 2
            squares *= masses
            # Counting tells a full column exactly, where a difference of sums would not.
            gaps = _column_sums(self.stored, np.sign(masses)) < np.count_nonzero(row_scale)
            empty_mass = gaps * np.abs(row_scale @ row_scale - _column_sums(self.stored, masses))
        norms: Vector = np.sqrt(_column_sums(self.stored, squares) + empty_mass * offsets**2)
        return norms


def _column_sums(pattern: Any, entries: Vector) -> Vector:
    filled = sparse.csc_array((entries, pattern.indices, pattern.indptr), shape=pattern.shape)
    sums: Vector = filled.T @ np.ones(pattern.shape[0])
    return sums
