"""The recovered x over the true one."""

from typing import Any

import numpy as np

from gspa_core.basics.arrays import Vector
from gspa_core.figures import style
from gspa_core.figures.style import Figure, Spec
from gspa_core.simulation.scoring import significant_support

HOVER = "index %{x}: %{y:.4g}"


def signal_figure(
    x: Vector, x_true: Vector, solver: str | None, title: str | None = None, height: int = 300
) -> Figure:
    """Rings for the true entries and dots for the answer. `solver` may be None for a plain fit."""
    true, chosen = significant_support(x_true), significant_support(x)
    right, wrong = chosen[x_true[chosen] != 0], chosen[x_true[chosen] == 0]
    size = 10 if true.size <= 120 else 6
    marker = {"color": style.colour(solver) if solver else style.TRUE, "size": 0.6 * size}
    cross = {"color": style.FALSE, "symbol": "x", "size": 0.7 * size}
    traces = [
        stems(true, x_true[true], style.FAINT),
        style.dots(
            true, x_true[true], "true x", style.ring(style.NEUTRAL, size), hovertemplate=HOVER
        ),
        style.dots(right, x[right], "on a true index", marker, hovertemplate=HOVER),
        style.dots(wrong, x[wrong], "on a false index", cross, hovertemplate=HOVER),
    ]
    x_axis = style.axis("index", range=[-0.02 * x.size - 0.5, 1.02 * x.size], showgrid=False)
    title = title or style.label(solver or "")
    return style.figure(
        traces, x_axis, style.axis("value", zeroline=True), title=title, height=height
    )


def stems(at: Any, heights: Any, colour: str, width: float = 1.5) -> Spec:
    x, y = style.segments(at, at), style.segments(np.zeros(len(at)), heights)
    return style.line(x, y, None, {"color": colour, "width": width})
