"""Convergence curves, and their average over trials."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gspa_core.basics.arrays import Vector

SPREAD = (10, 90)  # percentiles
TIME_POINTS = 200


@dataclass(frozen=True, eq=False)
class Curve:
    """A quantity against iteration or time, with a band if it is an average."""

    x: Vector
    y: Vector
    band: tuple[Vector, Vector] | None = None
    stages: tuple[str | None, ...] = ()


def by_iteration(values: Vector | Sequence[float], stages: tuple[str | None, ...] = ()) -> Curve:
    return Curve(np.arange(len(values), dtype=np.float64), np.asarray(values), stages=stages)


def average(curves: Sequence[Curve]) -> Curve:
    """The mean and spread. A run that has stopped keeps its last value."""
    grid = np.unique(np.concatenate([curve.x for curve in curves]))
    if grid.size > max(TIME_POINTS, *(curve.x.size for curve in curves)):
        grid = np.linspace(0, grid[-1], TIME_POINTS)
    values = np.array(
        [curve.y[np.maximum(np.searchsorted(curve.x, grid, "right") - 1, 0)] for curve in curves]
    )
    low, high = np.percentile(values, SPREAD, axis=0)
    return Curve(grid, values.mean(axis=0), (low, high))
