"""The views of a visitor's problem that take many solves: choosing s, and every target."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from gspa_core import Result, StopReason
from gspa_core.basics.arrays import norm
from gspa_core.basics.wording import number
from gspa_core.figures import fit as figures
from gspa_core.files import answers
from gspa_core.matrix import as_matrix
from gspa_core.model_selection import (
    CrossValidation,
    cross_validate,
    noise_ceiling,
    s_for_noise,
    usual_sizes,
)
from gspa_core.solvers.base import Solver
from pages.ui.data.runs import Fitting
from pages.ui.data.views import Answer
from pages.ui.hosting.compute import RunNeededError, Work, compute
from pages.ui.hosting.cost import Cost
from pages.ui.kit import display
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import plain
from pages.ui.kit.work import working
from pages.ui.solving.limited import CUT_SHORT, solve_within

FOLDS = 5
MOST_TARGETS_SHOWN = 20


def choose_s(answer: Answer, controls: Controls) -> None:
    fitting, M = answer.fitting, answer.fitting.b.size
    verdicts = st.container(horizontal=True, vertical_alignment="bottom")
    with verdicts:
        controls.number("max_s", "Largest s to try", placeholder="automatic", width=150)
        controls.number("noise", "Known noise level", placeholder="std. deviation", width=150)
    sizes = usual_sizes(M, len(fitting.data.names), controls["max_s"])
    cost, any_s = _cost(answer, len(sizes) * (FOLDS + 1)), replace(fitting, s=1)
    with working((any_s.cache_key, *sizes, answer.solver), "sizes") as work:
        arguments = any_s, answer.solver, tuple(sizes)
        path, validation = compute(work, _over_sizes, *arguments, cost=cost)
    noise, intercept = controls["noise"], fitting.options["intercept"]
    suggested = {"Cross-validation": validation and validation.chosen_s}
    if noise is not None:
        suggested["Noise level"] = s_for_noise(path, noise, M, intercept=intercept)
    with verdicts:
        for rule, s in suggested.items():
            text = f"{rule}: use s = {s}" if s else f"{rule}: none up to {sizes[-1]}"
            st.button(text, on_click=controls.update, args=({"s": s},), disabled=not s)
    ceilings = np.array([noise_ceiling(noise, M - intercept - s) for s in path]) if noise else None
    charts = {"residual-path": figures.residual_path_figure(path, ceilings)}
    if validation:
        charts["validation"] = figures.validation_figure(validation, answer.solver.name)
    display.show_grid(
        charts,
        f"The residual always falls with s, but the error on held-out rows ({FOLDS} folds) does "
        "not. The choice is the smallest s within one standard error of the lowest.",
    )
    A = as_matrix(fitting.data.A).centred() if intercept else as_matrix(fitting.data.A)
    weights = A.sizes(np.arange(A.shape[1])) / (norm(fitting.b - intercept * fitting.b.mean()) or 1)
    figure = figures.coefficient_path_figure(path, fitting.data.names, weights)
    display.show(figure, "coefficient-path", "A column that stays in as s grows is one to trust.")


def _cost(answer: Answer, solves: int) -> Cost:
    """By the time that one solve took."""
    one = answer.fitting.cost([])
    return replace(one, seconds=answer.result.seconds).repeated(solves)


def _over_sizes(
    work: Work, fitting: Fitting, solver: Solver, sizes: tuple[int, ...]
) -> tuple[dict[int, Result], CrossValidation | None]:
    A, b, path = fitting.data.A, fitting.b, {}
    allowed = work.seconds_left

    def progress(share: float) -> None:
        work.fraction = (1 + FOLDS * share) / (FOLDS + 1)
        work.report("Cross-validating")
        end_if_late()

    def end_if_late(_: object = None) -> None:
        if work.seconds_left > 0:
            return
        if work.asked:
            raise ValueError("This app's time limit ran out. Try a smaller largest s.")
        raise RunNeededError(replace(fitting.cost([]), seconds=allowed / work.fraction))

    for s in sizes:
        result = solve_within(work, A, b, s, solver, record="none", **fitting.options)
        if isinstance(result, str):
            raise ValueError(result)
        path[s] = result
        progress(0)
    if b.size < FOLDS:
        return path, None
    # A solve that meets this limit has used up the allowance, so the next step ends the work.
    options = {"solver": solver, "time_limit": work.seconds_left, **fitting.options}
    options["callback"] = end_if_late
    return path, cross_validate(A, b, sizes, folds=FOLDS, progress=progress, **options)


def every_target(answer: Answer) -> None:
    """Answers are kept as they come, so a batch that is cut short goes on where it stopped."""
    fitting, data = answer.fitting, answer.fitting.data
    key = (fitting.picked.key, tuple(fitting.options.items()), fitting.s, answer.solver)
    if st.session_state.get("batch", (None,))[0] != key:
        st.session_state["batch"] = key, []
    records: list[dict[str, Any]] = st.session_state["batch"][1]
    left = len(data.targets) - len(records)
    if left:
        with working(key, "targets") as work:
            work.begin(_cost(answer, left))
            _solve_more(answer, records, work)
        if work.asked and len(records) < len(data.targets):
            st.button("Solve more targets")
    st.markdown(f"{len(records):,} of {len(data.targets):,} targets are solved.")
    if records:
        display.download_row(
            {"Every target (.csv)": ("coefficients.csv", lambda: answers.coefficients_csv(records))}
        )
    if len(records) > MOST_TARGETS_SHOWN:
        st.caption(f"The table shows the first {MOST_TARGETS_SHOWN}. The download holds them all.")
    display.table(
        [
            {
                "Target": plain(record["target"]),
                "Columns": plain(", ".join(record["names"][:10])),
                "‖Ax\u00a0−\u00a0b‖": number(record["residual_norm"]),
                "Why it stopped": StopReason(record["stop_reason"]).label,
            }
            for record in records[:MOST_TARGETS_SHOWN]
        ]
    )


def _solve_more(answer: Answer, records: list[dict[str, Any]], work: Work) -> None:
    fitting, data = answer.fitting, answer.fitting.data
    for k in range(len(records), len(data.targets)):
        work.fraction = k / len(data.targets)
        work.report(f"Target {k + 1:,} of {len(data.targets):,}")
        result = solve_within(
            work, data.A, data.B[:, k], fitting.s, answer.solver, record="none", **fitting.options
        )
        assert isinstance(result, Result)  # this solver has taken this A already
        if result.stop_reason in CUT_SHORT and not (work.asked and work.seconds_left):
            return  # the batch's time ran out, and this target had no fair turn
        records.append(answers.answer_record(data, data.targets[k], fitting.s, result, ()))
