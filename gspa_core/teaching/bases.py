"""A signal rebuilt from its k largest coefficients in a basis."""

from dataclasses import dataclass

import numpy as np
from scipy.fft import dctn, idctn

from gspa_core.basics.arrays import Array, Vector, norm
from gspa_core.model.projection import project
from gspa_core.teaching.demos.wavelets import Wavelets

BASES = ("pixels", "dct", "wavelets")


@dataclass(frozen=True, eq=False)
class Approximation:
    original: Array
    rebuilt: Array
    sizes: Vector  # of the coefficients, largest first
    kept: int

    @property
    def error(self) -> float:
        return norm((self.rebuilt - self.original).ravel()) / norm(self.original.ravel())


def approximate(signal: Array, basis: str, k: int) -> Approximation:
    """Every basis here is orthonormal, so the k largest coefficients are the best k."""
    if basis == "wavelets":
        wavelets = Wavelets(signal.shape)
        x = wavelets.coefficients(signal)
    else:
        x = (dctn(signal, norm="ortho") if basis == "dct" else signal).ravel()
    kept = project(x, min(k, x.size))
    if basis == "wavelets":
        rebuilt = wavelets.picture(kept)
    else:
        shaped = kept.reshape(signal.shape)
        rebuilt = idctn(shaped, norm="ortho") if basis == "dct" else shaped
    return Approximation(signal, rebuilt, np.sort(np.abs(x))[::-1], min(k, x.size))
