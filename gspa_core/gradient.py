"""The released home of `Gradient`, which solvers outside this repository import."""

from gspa_core.model.gradient import Gradient

__all__ = ["Gradient"]
