"""The pictures of a problem in two or three dimensions."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from gspa_core.basics.arrays import Array, Vector, norm
from gspa_core.figures import space, style
from gspa_core.figures.style import Figure, Spec
from gspa_core.model.projection import project
from gspa_core.optimality import StationaryPoint, normal_cone, tangent_cone
from gspa_core.optimality.cones import SENSES
from gspa_core.teaching.geometry import REACH, Basins, TinyProblem

SOLUTIONS = style.TRUE
KINDS = {
    "global minimiser": (style.TRUE, "star", 19),
    "local minimiser": (style.FALSE, "circle", 13),
    "Clarke-stationary only": (style.NEUTRAL, "square", 11),
}
_OTHER_ENDS = (style.FALSE, style.MISSING, "#C98A5E", "#B07AA1")


def kind_of(point: StationaryPoint) -> str:
    return list(KINDS)[
        0 if point.global_minimizer else 1 if point.certificate.local_minimizer else 2
    ]


def paths_figure(problem: TinyProblem, start: Vector, paths: Mapping[str, Array]) -> Figure:
    marked = np.vstack([start, *paths.values()])
    traces = [
        *_landscape(problem, marked),
        space.arrow(start, problem.project(start), None, style.NEUTRAL, "dot"),
    ]
    for k, (solver, path) in enumerate(paths.items()):
        size = 7 + 4 * (len(paths) - 1 - k) / max(len(paths) / 4, 1)  # shared points stay visible
        look = {
            "mode": "lines+markers",
            "marker": style.solver_marker(solver, 6),
            "legendgroup": solver,
        }
        traces.append(space.line(path, style.label(solver), style.solver_line(solver), **look))
        traces.append(
            space.dots(path[-1:], None, style.solver_marker(solver, size + 5), legendgroup=solver)
        )
    return space.picture([*traces, _picked(start, "start")], problem.N, marked)


def projection_figure(point: Vector, s: int, **frame: Any) -> Figure:
    """Both orders of clipping and thresholding, for the nonnegative set."""
    clipped, cut = np.maximum(point, 0), project(point, s)
    right, wrong = project(clipped, s), np.maximum(cut, 0)
    traces = _feasible_set(point.size, s, nonnegative=True)
    if point.size == 2:
        turn = np.linspace(0, 2 * np.pi, 90)
        circle = point + norm(point - right) * np.column_stack([np.cos(turn), np.sin(turn)])
        traces.append(space.line(circle, None, {"color": style.FAINT, "width": 2}))
    traces += [
        space.arrow(point, cut, None, style.FALSE, "dot"),
        space.arrow(cut, wrong, None, style.FALSE, "dot"),
        space.arrow(point, clipped, None, style.TRUE),
        space.arrow(clipped, right, None, style.TRUE),
        space.dots([right], "clip, then threshold", {"color": style.TRUE, "size": 15}),
        space.dots(
            [wrong], "threshold, then clip", {"color": style.FALSE, "size": 13, "symbol": "x"}
        ),
        _picked(point, "the point"),
    ]
    return space.picture(traces, point.size, point, **frame)


def cone_figures(problem: TinyProblem, x: Vector) -> dict[str, Figure]:
    """The four cones with their apex moved to x, and the direction of −∇r."""
    descent = problem.descent(x)
    is_level = norm(descent) <= 1e-9 * problem.lipschitz * REACH
    tip = x if is_level else x + descent * (1.2 / norm(descent))
    figures = {}
    for sense, (kind, make) in product(
        SENSES, (("tangent", tangent_cone), ("normal", normal_cone))
    ):
        cone = make(x, problem.s, sense=sense, nonnegative=problem.nonnegative)
        traces = [
            *_feasible_set(problem.N, problem.s, problem.nonnegative, width=2),
            *space.cone_regions(cone, x, "the cone", style.TRUE, width=10),
            space.arrow(x, tip, "−∇r", style.FALSE),
            _picked(x, None),
        ]
        title = f"{sense.capitalize()} {kind} cone"
        figures[f"cone-{sense}-{kind}"] = space.picture(
            traces, problem.N, [x, tip], title=title, height=370
        )
    return figures


def stationary_figure(
    problem: TinyProblem, points: Sequence[StationaryPoint], alpha: float, x: Vector
) -> Figure:
    """Filled where a point is α-stationary for this α, and hollow where it has dropped out."""
    marked = [x, *(point.x for point in points)]
    traces = _landscape(problem, marked)
    for (kind, (colour, symbol, size)), stays in product(KINDS.items(), (True, False)):
        chosen = [
            (number, point.x)
            for number, point in enumerate(points, 1)
            if kind_of(point) == kind and (alpha <= point.certificate.max_alpha) == stays
        ]
        if chosen:
            marker = (
                {"color": colour, "symbol": symbol, "size": size}
                if stays
                else style.ring(colour, size, symbol)
            )
            name = kind if stays or symbol == "square" else f"{kind}, dropped out"
            traces.append(_numbered(chosen, name, marker))
    return space.picture([*traces, _picked(x, "chosen point", 26)], problem.N, marked)


def basins_figure(problem: TinyProblem, found: Basins) -> Figure:
    fits = problem.residual_norms(found.ends)
    colours = [style.TRUE, *(_OTHER_ENDS[k % len(_OTHER_ENDS)] for k in range(len(fits) - 1))]
    scale = [
        [(k + side) / len(colours), style.translucent(each, 0.35)]
        for k, each in enumerate(colours)
        for side in (0, 1)
    ]
    heat = {
        "type": "heatmap",
        "x": found.grid,
        "y": found.grid,
        "z": found.labels,
        "hoverinfo": "skip",
    }
    traces = [
        heat | {"colorscale": scale, "zmin": -0.5, "zmax": len(colours) - 0.5, "showscale": False}
    ]
    for k, (end, fit) in enumerate(zip(found.ends[:6], fits, strict=False)):
        name = f"ends at {coordinates(end)}, ‖Ax − b‖ = {fit:.2f}"
        traces.append(space.dots([end[:2]], name, {"color": colours[k], "size": 14}))
    return space.picture(traces, 2, found.ends[:6, :2], pickable=False)


def coordinates(x: Vector) -> str:
    return f"({', '.join(f'{value + 0.0:.3g}' for value in x.round(3))})".replace("-", "−")


def _numbered(points: list[tuple[int, Vector]], name: str, marker: Spec) -> Spec:
    text = {
        "mode": "markers+text",
        "text": [f" {number}" for number, _ in points],
        "textposition": "top right",
    }
    return space.dots([x for _, x in points], name, marker, hoverinfo="name", **text)


def _picked(point: Vector, name: str | None, size: float = 14) -> Spec:
    return space.dots(
        [point], name, style.ring(style.NEUTRAL, size) | {"line": {"width": 3}}, hoverinfo="skip"
    )


def _feasible_set(N: int, s: int, nonnegative: bool, width: float = 5) -> list[Spec]:
    """It is its own Bouligand tangent cone at the origin."""
    cone = tangent_cone(np.zeros(N), s, nonnegative=nonnegative)
    return space.cone_regions(cone, np.zeros(N), "feasible set", style.MISSING, width)


def _landscape(problem: TinyProblem, marked: Any) -> list[Spec]:
    feasible = _feasible_set(problem.N, problem.s, problem.nonnegative)
    return [_level_sets(problem, space.reach_for(marked)), *feasible, *_solutions(problem)]


def _level_sets(problem: TinyProblem, reach: float) -> Spec:
    grid = np.linspace(-reach, reach, 61 if problem.N == 2 else 19)
    points = np.stack(np.meshgrid(*[grid] * problem.N), axis=-1)
    values = problem.residual_norms(points).astype(np.float32)
    spec = {"name": "level sets", "showlegend": True, "showscale": False, "hoverinfo": "skip"}
    if problem.N == 2:
        lines = {
            "contours": {"coloring": "none"},
            "line": {"color": style.translucent(style.NEUTRAL, 0.45), "width": 1},
        }
        return (
            spec | lines | {"type": "contour", "x": grid, "y": grid, "z": values, "ncontours": 18}
        )
    low, high = np.percentile(values, (3, 14)).tolist()
    spec |= dict(zip("xyz", points.reshape(-1, 3).T.astype(np.float32), strict=True))
    spec |= {
        "type": "isosurface",
        "value": values.ravel(),
        "isomin": low,
        "isomax": high,
        "opacity": 0.13,
    }
    return spec | {
        "colorscale": [[0, SOLUTIONS], [1, SOLUTIONS]],
        "caps": {a: {"show": False} for a in "xyz"},
    }


def _solutions(problem: TinyProblem) -> list[Spec]:
    found = problem.solutions()
    if found is None or len(found[1]) == problem.N:
        return []
    x, directions = found
    if not len(directions):
        return [space.dots([x], "Ax = b", {"color": SOLUTIONS, "size": 12, "symbol": "cross"})]
    offsets = np.array(
        list(product((-2 * space.FARTHEST, 2 * space.FARTHEST), repeat=len(directions)))
    )
    return [space.region(x + offsets @ directions, "Ax = b", SOLUTIONS, width=3)]
