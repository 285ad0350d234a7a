"""The menus that describe a random problem and the solvers' settings."""

import secrets
from collections.abc import Iterable
from typing import Any

import streamlit as st

from gspa_core.simulation.random_problems import MATRIX_KINDS, SIGNAL_KINDS
from gspa_core.solvers import SOLVERS
from gspa_core.solvers.base import Solver
from gspa_core.solvers.parameters import parameters_of
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import in_page_words, plain
from pages.ui.solving.scenario_links import (
    applies,
    parameter_key,
    valid_solvers,
)

NOISE_LEVELS = (0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
CONSTRAINT_HELP = "The solvers look only for x ≥ 0, whether or not the signal is nonnegative."


def solver_labels() -> dict[str, str]:
    return {name: solver.label for name, solver in SOLVERS.items()}


def solver_picker(controls: Controls) -> Any:
    """Returns a place within the menu for whatever else can be added."""
    with st.popover("Add solver", width="stretch"):
        controls.pills("solvers", "Solvers in the comparison", solver_labels())
        more = st.container()
        lines = (f"- **{each.label}**: {plain(each.summary)}" for each in SOLVERS.values())
        st.caption("\n".join(lines))
    return more


def new_problem_button(controls: Controls) -> None:
    def draw_another() -> None:
        controls.update({"seed": (controls["seed"] + 1 + secrets.randbelow(9999)) % 10_000})

    st.button("New problem", on_click=draw_another, width="stretch")


def more_menu(controls: Controls, names: Iterable[str]) -> None:
    """Everything about a scenario that has no slider."""
    # Its many widgets would cost every run of the page a tenth of its time.
    menu = st.popover("More", width="stretch", key="more", on_change="rerun")
    if not menu.open:
        return
    with menu:
        problem, solvers = st.tabs(["Problem", "Solver parameters"])
        with problem:
            controls.number("seed", "Seed")
            ensemble_controls(controls)
            controls.number(
                "solver_s",
                "s given to the solvers",
                placeholder="the true s",
                help="In practice the true s is rarely known. Try one too small or too large.",
            )
        with solvers:
            parameter_controls(controls, names)


def ensemble_controls(controls: Controls) -> None:
    controls.select("matrix", "Matrix", MATRIX_KINDS)
    if controls["matrix"] == "correlated":
        rungs = (0.0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
        controls.ladder("correlation", "Correlation of neighbouring columns", rungs)
    controls.select("signal", "Nonzero values", SIGNAL_KINDS)
    controls.toggle("nonnegative_signal", "Nonnegative signal", help="The true x is ≥ 0.")
    controls.toggle("constraint", "Nonnegative constraint", help=CONSTRAINT_HELP)


def parameter_controls(controls: Controls, names: Iterable[str]) -> None:
    if "rtol" in controls.fields:
        rule = "Solvers stop when ‖Δx‖ ≤ absolute + relative·‖x‖. The paper uses 1e-6 and 0."
        controls.number("rtol", "Relative tolerance", step=1e-8, help=rule)
        controls.number("atol", "Absolute tolerance", step=1e-6, help=rule)
        controls.number("max_iter", "Iteration limit", step=100, help="The paper uses 5000.")
    for solver in names:
        if parameters_of(SOLVERS[solver]):
            st.markdown(f"**{SOLVERS[solver].label}**")
            _solver_parameters(controls, solver)


def _solver_parameters(controls: Controls, solver: str) -> None:
    for name, parameter in parameters_of(SOLVERS[solver]).items():
        key = parameter_key(solver, name)
        options: dict[str, Any] = {
            "help": parameter.help,
            "disabled": not applies(solver, parameter, controls.values),
        }
        if parameter.kind == "flag":
            controls.toggle(key, parameter.label, **options)
        elif parameter.kind == "choice":
            labels = {choice: choice.capitalize() for choice in parameter.choices}
            controls.segments(key, parameter.label, labels, **options)
        elif parameter.default is None:
            controls.number(key, parameter.label, placeholder="automatic", step=1e-5, **options)
        else:
            step = 1 if parameter.kind == "integer" else 0.05
            controls.number(key, parameter.label, step=step, **options)


def configured_solvers(controls: Controls, names: Iterable[str]) -> list[Solver]:
    """The solvers whose settings are valid, with a message for each of the others."""
    solvers, faults = valid_solvers(names, controls.values)
    for name, fault in faults.items():
        st.error(f"{SOLVERS[name].label} did not run: {plain(in_page_words(fault))}")
    return solvers
