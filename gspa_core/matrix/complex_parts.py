"""Complex data as real data, with each real part followed by its imaginary part."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from gspa_core.basics.arrays import Vector
from gspa_core.basics.validation import number_array, refuse_entry, require_finite
from gspa_core.matrix import is_operator, require_rows_and_columns

# What the real and the imaginary part of an entry of A do to the parts of an entry of x.
REAL_PART, IMAGINARY_PART = np.eye(2), np.array([[0.0, -1.0], [1.0, 0.0]])


def parts(vector: Any) -> Vector:
    return np.ascontiguousarray(vector, dtype=np.complex128).view(np.float64)


def joined(vector: Vector) -> Any:
    return np.ascontiguousarray(vector).view(np.complex128)


def as_real_matrix(A: Any, width: int) -> Any:
    """The real matrix that maps x to the parts of Ax. `width` is 2 for a complex x, or else 1."""
    if not (is_operator(A) or sparse.issparse(A)):
        A = number_array("A", A)
    require_rows_and_columns(A.shape)
    if is_operator(A):
        return _real_operator(aslinearoperator(A), width)
    if sparse.issparse(A):
        return _real_sparse(sparse.coo_array(A, dtype=np.complex128), width)
    require_finite("A", A)
    real = np.empty((2 * A.shape[0], width * A.shape[1]), order="F")
    real[::2, ::width], real[1::2, ::width] = A.real, A.imag
    if width == 2:
        np.negative(A.imag, out=real[::2, 1::2])
        real[1::2, 1::2] = A.real
    return real


def _real_sparse(A: Any, width: int) -> Any:
    bad = np.flatnonzero(~np.isfinite(A.data))
    if bad.size:
        refuse_entry("A", (int(A.row[bad[0]]), int(A.col[bad[0]])), abs(A.data[bad[0]]))
    real = sparse.kron(A.real, REAL_PART[:, :width], format="csc")
    return real + sparse.kron(A.imag, IMAGINARY_PART[:, :width], format="csc")


def _real_operator(A: LinearOperator, width: int) -> LinearOperator:
    def applied(product: Any, vector: Any) -> Any:
        if np.dtype(A.dtype).kind == "c":
            return product(vector.astype(np.complex128)).ravel()
        # A real operator may drop imaginary parts, or reuse its buffer.
        image = product(vector.real.copy()).astype(np.complex128)
        return (image + 1j * product(vector.imag.copy())).ravel()

    def forward(x: Vector) -> Vector:
        return parts(applied(A.matvec, joined(x) if width == 2 else x))

    def backward(residual: Vector) -> Any:
        product = applied(A.rmatvec, joined(residual))
        return parts(product) if width == 2 else product.real

    return LinearOperator((2 * A.shape[0], width * A.shape[1]), forward, backward, dtype=np.float64)
