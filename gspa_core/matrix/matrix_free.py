"""A known only through its products. Its columns are never formed."""

import math
from typing import Any, Self

import numpy as np

from gspa_core.basics.arrays import Vector
from gspa_core.basics.validation import real_vector, require_real, require_workable_size
from gspa_core.matrix.base import Matrix


class MatrixFree(Matrix):
    gives_entries = False
    runs_callers_code = True

    @classmethod
    def checked(cls, operator: Any, column_norms: Any) -> Self:
        M, N = operator.shape
        if column_norms is not None:
            column_norms = real_vector("column_norms", column_norms, N, "columns")
            if (column_norms < 0).any():
                raise ValueError(f"column_norms is negative at index {column_norms.argmin()}.")
        products = _CheckedProducts(operator.matvec, operator.rmatvec, (M, N))
        probe = products @ np.random.default_rng(0).standard_normal(N)
        require_workable_size("A", float(np.abs(probe).max()))
        return cls(products, column_norms)

    @property
    def product_cost(self) -> float:
        """Unknown, so priced as a fast transform."""
        size = sum(self.shape)
        return size * math.log2(size)

    def _centred_norms(self, offsets: Vector) -> Vector | None:
        if self.column_norms is None:
            return None
        squares = self.column_norms**2 - self.shape[0] * offsets**2
        return np.sqrt(np.where(squares > 1e-14 * self.column_norms**2, squares, 0))


class _CheckedProducts:
    """An operator's entries cannot be checked in advance, so each product is."""

    def __init__(self, forward: Any, backward: Any, shape: tuple[int, int]) -> None:
        self._forward, self._backward, self.shape = forward, backward, shape

    @property
    def T(self) -> "_CheckedProducts":
        return _CheckedProducts(self._backward, self._forward, self.shape[::-1])

    def __matmul__(self, vector: Vector) -> Vector:
        try:
            # Copies in and out, since an operator may work in place or reuse its buffer.
            product = np.asarray(self._forward(vector.copy()))
        except NotImplementedError:
            raise ValueError("A is a LinearOperator without rmatvec, and Aᵀ is needed.") from None
        require_real("A", product.dtype)
        if not np.isfinite(product).all():
            raise ValueError("A product with the LinearOperator A returned NaN or infinity.")
        return product.astype(np.float64).ravel()
