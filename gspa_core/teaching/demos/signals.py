"""Sparse recovery of things that can be seen: spikes, tones and a spectrum."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gspa_core.basics.arrays import Array, Vector, norm, scatter
from gspa_core.matrix import as_matrix

LENGTH = 256
LIBRARY_SIZE, CHANNELS = 200, 100


@dataclass(frozen=True, eq=False, kw_only=True)
class Demo:
    """A problem whose x stands for a signal or an image."""

    A: Any
    b: Vector
    s: int
    original: Array
    picture: Callable[[Vector], Array] = np.asarray  # of any x, in the shape of `original`
    nonnegative: bool = False
    measured_at: Vector | None = None  # where each entry of b lies on the signal's axis
    axis: str = "sample"
    measurement_axis: str = "measurement"
    as_stems: bool = False

    def least_squares(self) -> Vector:
        """The shortest x among those that fit best, with no regard for sparsity."""
        return as_matrix(self.A).fit(np.arange(self.A.shape[1]), self.b)

    def describe_error(self, picture: Array) -> str:
        if picture.ndim == 2:
            return f"{self.decibels(picture):.1f} dB"
        error = self.relative_error(picture)
        return (
            f"error {100 * error:.{1 if error < 0.1 else 0}f}%"
            if error < 100
            else "error off the scale"
        )

    def relative_error(self, picture: Array) -> float:
        return norm((picture - self.original).ravel()) / (norm(self.original.ravel()) or 1.0)

    def decibels(self, picture: Array) -> float:
        """The peak signal-to-noise ratio, for grey levels from 0 to 1."""
        return -10 * math.log10(max(float(np.mean((picture - self.original) ** 2)), 1e-30))


def stream(seed: int) -> np.random.RandomState:
    """Links name these examples, and NumPy promises never to change RandomState's draws."""
    return np.random.RandomState(np.random.PCG64(seed))


def blurred_spikes(width: float, count: int, noise_std: float, seed: int) -> Demo:
    rng, grid = stream(seed), np.arange(LENGTH, dtype=np.float64)
    x = scatter(rng.permutation(LENGTH)[:count], rng.uniform(0.5, 1.5, LENGTH)[:count], LENGTH)
    A = np.exp(-(((grid[:, None] - grid) / width) ** 2) / 2)
    b = A @ x + noise_std * rng.standard_normal(LENGTH)
    return Demo(
        A=A,
        b=b,
        s=count,
        original=x,
        nonnegative=True,
        measured_at=grid,
        as_stems=True,
        axis="position",
    )


def tones(count: int, samples: int, regular: bool, seed: int) -> Demo:
    """Each tone is a cosine and a sine, so s is twice their number."""
    rng, highest = stream(seed), LENGTH // 4
    angles = 2 * np.pi * np.outer(np.arange(LENGTH), np.arange(1, highest + 1)) / LENGTH
    basis = np.hstack([np.cos(angles), np.sin(angles)])
    chosen, phases = rng.permutation(highest)[:count], rng.uniform(0, 2 * np.pi, highest)[:count]
    x = scatter(
        np.append(chosen, chosen + highest), np.append(np.cos(phases), np.sin(phases)), 2 * highest
    )
    times = (
        np.arange(samples) * (LENGTH // samples)
        if regular
        else np.sort(rng.permutation(LENGTH)[:samples])
    )
    A = basis[times].round(12)  # a sine sampled at its zeros is exactly zero
    return Demo(
        A=A,
        b=A @ x,
        s=2 * count,
        original=basis @ x,
        picture=basis.dot,
        measured_at=times.astype(np.float64),
        axis="time",
    )


def mixed_spectrum(width: float, count: int, noise_std: float, seed: int) -> Demo:
    """A simulated library, in which each material has three peaks at random places."""
    rng, channels = stream(seed), np.arange(CHANNELS, dtype=np.float64)
    centres, heights = (
        rng.uniform(0, CHANNELS, (3, LIBRARY_SIZE)),
        rng.uniform(0.3, 1, (3, LIBRARY_SIZE)),
    )
    A = (heights * np.exp(-(((channels[:, None, None] - centres) / width) ** 2) / 2)).sum(axis=1)
    amounts = rng.uniform(0.3, 1, LIBRARY_SIZE)[:count]
    x = scatter(rng.permutation(LIBRARY_SIZE)[:count], amounts, LIBRARY_SIZE)
    b = A @ x + noise_std * rng.standard_normal(CHANNELS)
    return Demo(
        A=A,
        b=b,
        s=count,
        original=x,
        nonnegative=True,
        as_stems=True,
        axis="material",
        measurement_axis="channel of the simulated spectrum",
    )
