"""The pictures of the geometry page."""

import math
from collections.abc import Callable, Sequence
from html import escape

import numpy as np

from gspa_core import StopReason, project
from gspa_core.basics.arrays import Vector, norm
from gspa_core.basics.wording import number
from gspa_core.figures import geometry as figures
from gspa_core.figures import style
from gspa_core.figures.geometry import coordinates
from gspa_core.figures.style import Figure
from gspa_core.optimality import StationaryPoint
from gspa_core.solvers.base import Solver
from gspa_core.teaching.geometry import NO_END, OPTIONS, Basins, Path, TinyProblem, basins
from pages.ui.geometry.settings import (
    geometry_fields,
    geometry_sliders,
    point_of,
    problem_of,
    reach_of,
)
from pages.ui.geometry.stationarity_tables import stationarity_tables
from pages.ui.hosting.compute import Work, compute
from pages.ui.kit import fields
from pages.ui.kit.text import in_page_words
from pages.ui.live import markup
from pages.ui.live.scene import LiveView, Part, Scene, Values, chart, handle, text
from pages.ui.solving.certificate_views import largest_step
from pages.ui.solving.limited import sharing, solve_within, split_refusals
from pages.ui.solving.scenario_links import solver_from, valid_solvers
from pages.ui.solving.scenario_words import L

FIT = "‖Ax&nbsp;−&nbsp;b‖"


def scene(work: Work, values: Values) -> Scene:
    problem, view = problem_of(values), values["view"]
    title, drawn = _VIEWS[view]
    moved = "start" if view == "paths" else "point"
    how = f"Drag the {moved}." if problem.N == 2 else f"Drag to turn; the sliders move the {moved}."
    sign = ", x ≥ 0" if problem.nonnegative or view == "projection" else ""
    allowed = (
        f"The feasible set is every x with at most s = {problem.s} of {problem.N} nonzero{sign}."
    )
    head = text("head", markup.heading(title, allowed if view == "starts" else f"{allowed} {how}"))
    rows = "; ".join(" ".join(f"{entry:g}" for entry in row) for row in problem.rows)
    settings = (
        f"A = [{rows}], b = {coordinates(problem.b)}, s = {problem.s}{sign}, "
        f"{moved} = {coordinates(point_of(values))}"
    )
    if view == "stationary":
        settings += f", α = {values['alpha']:g}/L"
    layout = "cones" if view == "cones" else "geometry"
    return Scene(layout, [head, *drawn(work, problem, values)], settings)


def _picture(
    key: str, figure: Figure, alt: str, values: Values, at: Vector, snaps: Sequence[Vector] = ()
) -> Part:
    if values["N"] == 3:
        return chart(f"{key}-3d", figure, alt, keyed=not key.startswith("cone"))
    digits = max(0, 2 - math.floor(math.log10(reach_of(values))))
    template = f"{{}},{fields.write(values['point'][2])}"
    drag = handle("point", "The point; drag it, or use the arrow keys", at, digits, template, snaps)
    return chart(
        key, figure, alt, keyed=not key.startswith("cone"), drag=drag, hold="xy", square=True
    )


def _path(work: Work, problem: TinyProblem, solver: Solver, start: Vector) -> Path | str:
    options = {"nonnegative": problem.nonnegative, "x0": start, **OPTIONS}
    result = solve_within(work, problem.A, problem.b, problem.s, solver, **options)
    return result if isinstance(result, str) else Path.of(result)


def _paths(work: Work, problem: TinyProblem, values: Values) -> list[Part]:
    start = point_of(values)
    solvers, faults = valid_solvers(values["solvers"], values)
    found, refusals = split_refusals(
        {
            each.name: compute(work, _path_from, problem, each, *start)
            for each in sharing(work, solvers)
        }
    )
    rows = [
        {
            "Solver": markup.line_swatch(style.solver_line(name)) + escape(style.label(name)),
            "Outcome": _outcome(path),
            FIT: number(round(float(problem.residual_norms(path.points[-1])), 4))
            if path.has_end
            else "–",
        }
        for name, path in found.items()
    ]
    words = (
        f"<p>The start {coordinates(start)} is first projected onto the feasible set. The best "
        "sparse x is where the smallest level set touches that set.</p>" + markup.table(rows)
    )
    for name, reason in (faults | refusals).items():
        words += f"<p>{escape(f'{style.label(name)} did not run: {in_page_words(reason)}')}</p>"
    figure = figures.paths_figure(problem, start, found, reach_of(values))
    return [_picture("paths", figure, "Each solver's path.", values, start), text("side", words)]


def _path_from(work: Work, problem: TinyProblem, solver: Solver, *start: float) -> Path | str:
    return _path(work, problem, solver, np.array(start))


def _outcome(path: Path) -> str:
    if path.has_end:
        return f"ends at {coordinates(path.points[-1])}"
    if path.stop_reason in (StopReason.DIVERGED, StopReason.LINE_SEARCH_FAILED):
        return f'<span class="bad">{path.stop_reason.label}</span>'
    return f'<span class="bad">cut off</span> after {len(path.points) - 1} iterations'


def _projection(_work: Work, problem: TinyProblem, values: Values) -> list[Part]:
    point = point_of(values)
    figure = figures.projection_figure(point, problem.s, reach_of(values))
    alt = "Solid arrows clip first; dotted ones threshold first."
    side = text("side", projection_table(point, problem.s))
    return [_picture("projection", figure, alt, values, point), side]


def projection_table(point: Vector, s: int) -> str:
    right, wrong = project(point, s, nonnegative=True), np.maximum(project(point, s), 0)
    orders = {"Clip, then threshold": right, "Threshold, then clip": wrong}
    rows = [
        {"Order": order, "Result": coordinates(x), "Distance": number(norm(point - x))}
        for order, x in orders.items()
    ]
    moral = "Thresholding first spends a place on a negative entry, which clipping then wipes out."
    if np.array_equal(right, wrong):
        moral = "Here both orders agree."
        if point.max() > 0:
            moral += " They part where a negative entry outweighs a positive one."
    return (
        f"<p>The nearest feasible x to {coordinates(point)}:</p>{markup.table(rows)}<p>{moral}</p>"
    )


def _cones(work: Work, problem: TinyProblem, values: Values) -> list[Part]:
    x, points, _ = _chosen_point(work, problem, values)
    certificate, snaps = problem.certify(x), [point.x for point in points]
    words = (
        f"<p>Each cone is drawn in indigo from the feasible point <b>{coordinates(x)}</b>.</p>"
        "<p>The red arrow is −∇r, the way down for r = ½‖Ax − b‖². The point is stationary when it "
        "lies in the normal cone, so that no direction of the tangent cone descends.</p>"
        f"<p>Bouligand: {markup.verdict(certificate.bouligand_stationary)}<br>"
        f"Clarke: {markup.verdict(certificate.clarke_stationary)}</p>"
        "<p>The two senses differ where x has fewer than s nonzeros, as at the origin.</p>"
    )
    drawn = figures.cone_figures(problem, x, reach_of(values)).items()
    pictures = [_picture(key, figure, f"A {key}.", values, x, snaps) for key, figure in drawn]
    return [*pictures, text("side", words)]


def _stationary(work: Work, problem: TinyProblem, values: Values) -> list[Part]:
    x, points, refusal = _chosen_point(work, problem, values)
    alpha = values["alpha"] / problem.lipschitz
    rows = [
        {
            "Go to": markup.setter(
                str(k), {"point": _link_to(point.x, values)}, f'aria-label="Go to {k}"'
            ),
            "x": coordinates(point.x),
            FIT: number(round(point.residual_norm, 6)),
            "Largest α": largest_step(point.certificate, problem.lipschitz).replace("/L", f"/{L}"),
        }
        for k, point in enumerate(points, 1)
    ]
    alt = "Hollow points are not α-stationary: a step of this α leaves them."
    words = f"<p>{escape(refusal) or alt}</p>{markup.table(rows)}"
    words += stationarity_tables(problem, x, alpha)
    figure = figures.stationary_figure(problem, points, alpha, x, reach_of(values))
    return [
        _picture("stationary", figure, alt, values, x, [p.x for p in points]),
        text("side", words),
    ]


def _link_to(x: Vector, values: Values) -> str:
    return fields.write((*x.tolist(), *values["point"][x.size :]))


def _starts(work: Work, problem: TinyProblem, values: Values) -> list[Part]:
    height = values["point"][2] if problem.N == 3 else 0.0
    try:
        found = compute(work, _basins, problem, solver_from(values["solver"], values), height)
    except ValueError as error:
        label = style.label(values["solver"])
        raise ValueError(f"{label} did not run: {in_page_words(error)}") from None
    alt = "Each start has the colour of the point where it ends; indigo fits best."
    words = (
        f"<p>{alt}</p><p>A solver that only looks nearby ends in different places from different "
        "starts. Longer steps, or a fit on more than s columns, leave the poor minimisers "
        "behind.</p>"
    )
    if lost := np.mean(found.labels == NO_END):
        words += f'<p class="bad">Blank starts, {lost:.0%} of all, diverged or were cut off.</p>'
    if problem.N == 3:
        words += f"<p>The starts have x₃ = {height:g}, and the ends are seen from above.</p>"
    return [
        chart("starts", figures.basins_figure(problem, found), alt, square=True),
        text("side", words),
    ]


def _basins(work: Work, problem: TinyProblem, solver: Solver, height: float) -> Basins:
    def path_from(start: Vector) -> Path:
        path = _path(work, problem, solver, start)
        if isinstance(path, str):
            raise ValueError(path)
        return path

    return basins(problem, path_from, height)


def _chosen_point(
    work: Work, problem: TinyProblem, values: Values
) -> tuple[Vector, list[StationaryPoint], str]:
    """The projection of the visitor's point, every stationary point, and why none are listed."""
    x = problem.project(point_of(values))
    try:
        points = compute(work, _stationary_points, problem)
    except ValueError as error:
        return x, [], str(error)
    # Released links hold a stationary point to three decimals.
    spelt = (p.x for p in points if x.any() and np.array_equal(p.x.round(3), x))
    return next(spelt, x), points, ""


def _stationary_points(_work: Work, problem: TinyProblem) -> list[StationaryPoint]:
    return problem.stationary_points()


_VIEWS: dict[str, tuple[str, Callable[[Work, TinyProblem, Values], list[Part]]]] = {
    "paths": ("Where does each solver go from here?", _paths),
    "projection": ("Clip first, then keep the largest", _projection),
    "cones": ("Which directions stay feasible?", _cones),
    "stationary": ("A longer step leaves the poor minimisers", _stationary),
    "starts": ("Which start ends where?", _starts),
}
GEOMETRY = LiveView(
    "geometry", geometry_fields, geometry_sliders, scene, lambda values: values["view"] != "starts"
)
