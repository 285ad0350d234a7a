"""The views of the geometry page."""

import numpy as np
import streamlit as st

from gspa_core import UnsupportedProblemError, project
from gspa_core.basics.arrays import Array, Vector, norm
from gspa_core.figures import geometry as figures
from gspa_core.figures.geometry import coordinates
from gspa_core.figures.style import Figure
from gspa_core.optimality import StationaryPoint
from gspa_core.solvers.base import Solver
from gspa_core.teaching.geometry import Basins, TinyProblem, basins
from pages.ui.geometry.stationarity_tables import stationarity_tables
from pages.ui.hosting.compute import Work, compute
from pages.ui.kit import display
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import number, plain, verdict
from pages.ui.kit.work import working
from pages.ui.solving.certificate_views import largest_step
from pages.ui.solving.comparison_views import solver_name
from pages.ui.solving.scenario_controls import configured_solvers, solver_labels

ALPHAS = (0.1, 0.25, 0.5, 0.75, 0.99, 1.5, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0, 50.0)
SNAP = 0.2  # a point this close to a stationary one means that one


def picked(controls: Controls, N: int) -> Vector:
    return np.array(controls["point"][:N], dtype=np.float64)


def pick_on(figure: Figure, key: str, controls: Controls, how_to_read: str | None = None) -> None:
    """Draw a figure whose clicks set the page's point."""

    def on_select() -> None:
        for point in st.session_state[key]["selection"]["points"][:1]:
            old = controls["point"]
            new = np.clip(
                [point["x"], point["y"]],
                controls.fields["point"].low,
                controls.fields["point"].high,
            )
            controls.update({"point": (*new.tolist(), *old[2:])})

    if controls["N"] == 2:
        display.show(figure, key, how_to_read, on_select=on_select, selection_mode="points")
    else:  # space reports no clicks, and asking for them would turn dragging into panning
        display.show(figure, key, how_to_read)


def paths(problem: TinyProblem, controls: Controls) -> None:
    start = picked(controls, problem.N)
    found: dict[str, Array] = {}
    chart, side = st.columns([3, 2])
    with side:
        for solver in configured_solvers(controls, controls["solvers"]):
            try:
                found[solver.name] = problem.path(solver, start)
            except UnsupportedProblemError as refusal:
                st.info(f"{solver.label} did not run: {plain(refusal)}")
        st.markdown(
            f"The start {coordinates(start)} is first projected onto the feasible set. The best "
            "sparse x is where the smallest level set touches that set."
        )
        display.table(
            [
                {
                    "Solver": solver_name(name),
                    "Ends at": coordinates(path[-1]),
                    "‖Ax\u00a0−\u00a0b‖": number(round(float(problem.residual_norms(path[-1])), 4)),
                }
                for name, path in found.items()
            ]
        )
    with chart:
        how = f"Large markers are where the paths end. {_how_to_pick(problem.N, 'start')}"
        pick_on(figures.paths_figure(problem, start, found), "paths", controls, how)


def projection(problem: TinyProblem, controls: Controls) -> None:
    point = picked(controls, problem.N)
    chart, side = st.columns([3, 2])
    with chart:
        how = "Solid arrows clip first; dotted ones threshold first. " + _how_to_pick(
            problem.N, "point"
        )
        pick_on(figures.projection_figure(point, problem.s), "projection", controls, how)
    with side:
        projection_table(point, problem.s)


def projection_table(point: Vector, s: int) -> None:
    right, wrong = project(point, s, nonnegative=True), np.maximum(project(point, s), 0)
    st.markdown(f"The nearest x ≥ 0 to {coordinates(point)} with at most s = {s} nonzeros:")
    orders = {"Clip, then threshold": right, "Threshold, then clip": wrong}
    display.table(
        [
            {"Order": order, "Result": coordinates(x), "Distance": number(norm(point - x))}
            for order, x in orders.items()
        ]
    )
    st.markdown(
        "Here both orders agree. Try a point whose largest entry in size is negative."
        if np.array_equal(right, wrong)
        else "Thresholding first spends a place on a negative entry, which clipping then wipes out."
    )


def cones(problem: TinyProblem, controls: Controls) -> None:
    x, _ = _chosen_point(problem, controls, quiet=True)
    certificate = problem.certify(x)
    st.caption(
        f"Each cone is drawn from the feasible point {coordinates(x)}. It is stationary when −∇r "
        "lies in the normal cone, so that no direction of the tangent cone descends. "
        f"Bouligand: {verdict(certificate.bouligand_stationary)}. Clarke: "
        f"{verdict(certificate.clarke_stationary)}. {_how_to_pick(problem.N, 'point')} The two "
        "senses differ where x has fewer than s nonzeros, as at the origin."
    )
    columns = [*st.columns(2), *st.columns(2)]
    for column, (key, figure) in zip(
        columns, figures.cone_figures(problem, x).items(), strict=True
    ):
        with column:
            pick_on(figure, key, controls)


def stationary(problem: TinyProblem, controls: Controls) -> None:
    x, points = _chosen_point(problem, controls)
    alpha = controls["alpha"] / problem.lipschitz
    chart, side = st.columns([3, 2])
    with chart:
        how = "Hollow points are not α-stationary: a step of this α leaves them."
        figure = figures.stationary_figure(problem, points, alpha, x)
        pick_on(figure, "stationary", controls, f"{how} {_how_to_pick(problem.N, 'point')}")
    with side:
        controls.ladder("alpha", "Step α, in units of 1/L", ALPHAS)
        display.table(
            [
                {
                    "": str(k),
                    "x": coordinates(point.x),
                    "‖Ax\u00a0−\u00a0b‖": number(round(point.residual_norm, 6)),
                    "Largest α": largest_step(point.certificate, problem.lipschitz),
                }
                for k, point in enumerate(points, 1)
            ]
        )
        with st.container(horizontal=True):
            for k, point in enumerate(points, 1):
                limit = controls.fields["point"].high
                there = (
                    *np.clip(point.x, -limit, limit).round(3).tolist(),
                    *controls["point"][problem.N :],
                )
                st.button(f"Go to {k}", on_click=controls.update, args=({"point": there},))
    stationarity_tables(problem, x, alpha)


def starts(problem: TinyProblem, controls: Controls) -> None:
    chart, side = st.columns([3, 2])
    with side:
        controls.select("solver", "Solver", solver_labels())
        st.markdown(
            "A solver that only looks nearby ends in different places from different starts. "
            "Longer steps, or a fit on more than s columns, leave the poor minimisers behind."
        )
    with chart:
        for solver in configured_solvers(controls, [controls["solver"]]):
            _basins(problem, solver, controls["point"][2] if problem.N == 3 else 0.0)


def _find_basins(_work: Work, problem: TinyProblem, solver: Solver, height: float) -> Basins:
    return basins(problem, solver, height)


def _basins(problem: TinyProblem, solver: Solver, height: float) -> None:
    try:
        with working() as work:
            found = compute(work, _find_basins, problem, solver, height)
    except UnsupportedProblemError as refusal:
        st.info(f"{solver.label} did not run: {plain(refusal)}")
        return
    plane = f" The starts have x₃ = {height:g}, and the ends are seen from above." * (
        problem.N == 3
    )
    how = f"Each start has the colour of the point where it ends; indigo fits best.{plane}"
    display.show(figures.basins_figure(problem, found), "starts", how)


def _how_to_pick(N: int, what: str) -> str:
    return (
        f"Click to move the {what}."
        if N == 2
        else f"Drag to turn, and set the {what} in the sidebar."
    )


def _chosen_point(
    problem: TinyProblem, controls: Controls, quiet: bool = False
) -> tuple[Vector, list[StationaryPoint]]:
    """The feasible point nearest to the visitor's, and every stationary point."""
    x, points = problem.project(picked(controls, problem.N)), []
    try:
        points = problem.stationary_points()
    except ValueError as error:
        if not quiet:
            st.info(plain(error))
    nearest = min((point.x for point in points), key=lambda y: norm(y - x), default=x)
    return (nearest if norm(nearest - x) < SNAP else x), points
