"""A run, replayed one line of pseudocode at a time."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from gspa_core.figures import replay as figures
from gspa_core.figures.style import Figure
from gspa_core.simulation.scenario import Scenario
from gspa_core.solvers.base import Solver
from gspa_core.teaching.replay import Replay
from pages.ui.hosting.compute import Work, compute
from pages.ui.kit import display
from pages.ui.live.player import Stop, player
from pages.ui.solving.runs import Run, instance_of, run_of

_HOW_TO_READ = {
    "entries": "A bar is an entry. At a cut, those that reach the dashed line are kept.",
    "line-search": "The objective r along the projected step. It jumps where the support changes.",
    "vanishing": "Theorem 4.1 sends both to zero for GSPA. A refit zeroes the gradient at once.",
}


@dataclass(frozen=True, eq=False)
class Film:
    charts: dict[str, Figure]
    stops: list[Stop]
    lines: list[str]
    remarks: list[str]


def film_of(work: Work, scenario: Scenario, solver: Solver) -> Film:
    return compute(work, _film, scenario, solver)


def _film(work: Work, scenario: Scenario, solver: Solver) -> Film:
    run, instance = run_of(work, scenario, solver), instance_of(work, scenario.problem)
    assert isinstance(run, Run)
    work.report("Preparing the replay")
    replay = Replay(instance.A, instance.b, scenario.s, scenario.constraint, solver, run.result)
    charts = {"entries": figures.entries_figure(replay, run.x_true)}
    if replay.searches_a_line:
        charts["line-search"] = figures.line_search_figure(replay)
    charts["vanishing"] = figures.vanishing_figure(replay)
    return Film(
        charts, _stops(replay, len(charts)), list(replay.listing.values()), _remarks(replay)
    )


def show_film(film: Film, only_entries: bool = False) -> None:
    keys = list(film.charts)[: 1 if only_entries else None]
    chart, controls = st.columns([3, 2])
    with chart:
        display.show(film.charts["entries"], "entries", _HOW_TO_READ["entries"])
    with controls:
        player(keys, film.stops, film.lines, start=_first_cut(film.stops))
    if only_entries:
        return
    columns: Any = st.columns(len(keys) - 1)
    for column, key in zip(columns, keys[1:], strict=True):
        with column:
            display.show(film.charts[key], key, _HOW_TO_READ[key])
    if film.remarks:
        st.caption(" ".join(film.remarks))


def _first_cut(stops: list[Stop]) -> int:
    """The run starts from x = 0, which would be an empty picture to open on."""
    return max(sum(stop.group == 0 for stop in stops) - 2, 0)


def _stops(replay: Replay, charts: int) -> list[Stop]:
    stops: list[Stop] = []
    phases, last = list(replay.listing), len(replay.steps) - 1
    for k, iteration in enumerate(replay.iterations):
        title = f"Iteration {iteration.step.iteration} of {last}"
        for scene in iteration.scenes:
            frames = [len(stops), *[k] * (charts - 1)]
            stops.append(Stop(title, frames, k, phases.index(scene.phase), scene.numbers))
    return stops


def _remarks(replay: Replay) -> list[str]:
    remarks = []
    if replay.sigma is not None:
        remarks.append(
            "Lemma 4.1 guarantees Armijo's test inside the shaded window. Longer steps can pass."
            if replay.window()
            else "Here σ is above 1/(4L), so the window of Lemma 4.1 is empty. Steps may pass."
        )
    if len(replay.iterations) < len(replay.steps) - 1:
        remarks.append(
            f"The replay holds {len(replay.iterations)} iterations, and skips late ones."
        )
    if replay.solver.needs_unit_columns:
        remarks.append("This solver works on unit columns, and x is drawn in those units.")
    return remarks
