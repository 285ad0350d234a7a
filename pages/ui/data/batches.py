"""The views of a visitor's problem that take many solves: choosing s, and every target."""

import time
from typing import Any

import numpy as np
import streamlit as st

from gspa_core import Result, StopReason
from gspa_core.basics.arrays import norm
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
from pages.ui.data.views import Answer
from pages.ui.hosting.limits import limits
from pages.ui.kit import display
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import number, plain
from pages.ui.kit.work import Work, requested, working

FOLDS = 5
LIVE_SECONDS = 5.0  # a batch expected to take longer runs on request, in the queue
MOST_TARGETS_SHOWN = 20


def choose_s(answer: Answer, controls: Controls) -> None:
    fitting, M = answer.fitting, answer.fitting.b.size
    verdicts = st.container(horizontal=True, vertical_alignment="bottom")
    with verdicts:
        controls.number("max_s", "Largest s to try", placeholder="automatic", width=150)
        controls.number("noise", "Known noise level", placeholder="std. deviation", width=150)
    sizes = usual_sizes(M, len(fitting.data.names), controls["max_s"])
    solves, what = len(sizes) * (FOLDS + 1), ("sizes", tuple(sizes), answer.solver)
    large = fitting.is_large or solves * answer.result.seconds > LIVE_SECONDS
    if large and not requested(
        (fitting.key, what), f"This takes {solves} solves, so it runs on request.", "sizes"
    ):
        return
    path, validation = fitting.remembered(
        what, lambda work: _over_sizes(answer, sizes, work), large
    )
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


def _over_sizes(
    answer: Answer, sizes: list[int], work: Work
) -> tuple[dict[int, Result], CrossValidation | None]:
    fitting, path = answer.fitting, {}
    A, b = fitting.data.A, fitting.b

    def progress(share: float) -> None:
        work.fraction = (1 + FOLDS * share) / (FOLDS + 1)
        work.show("Cross-validating")
        if work.seconds > limits().large_solve_seconds:
            raise ValueError("This app's time limit ran out. Try a smaller largest s.")

    for s in sizes:
        result = work.solve(A, b, s, answer.solver, record="none", **fitting.options)
        if isinstance(result, str):
            raise ValueError(result)
        path[s] = result
        progress(0)
    if b.size < FOLDS:
        return path, None
    options = {"solver": answer.solver, "time_limit": work.deadline, **fitting.options}
    return path, cross_validate(A, b, sizes, folds=FOLDS, progress=progress, **options)


def every_target(answer: Answer) -> None:
    """Answers are kept as they come, so a batch that is cut short goes on where it stopped."""
    fitting, data = answer.fitting, answer.fitting.data
    key = (fitting.picked.key, tuple(fitting.options.items()), fitting.s, answer.solver)
    if st.session_state.get("batch", (None,))[0] != key:
        st.session_state["batch"] = key, []
    records: list[dict[str, Any]] = st.session_state["batch"][1]
    left = len(data.targets) - len(records)
    large = fitting.is_large or left * answer.result.seconds > LIVE_SECONDS
    button = st.empty()
    if left and (not large or button.button(f"Solve {left:,} targets", type="primary")):
        with working(large) as work:
            _solve_more(answer, records, work)
        st.rerun() if len(records) < len(data.targets) else button.empty()
    st.markdown(f"{len(records):,} of {len(data.targets):,} targets are solved.")
    if records:
        display.download_row(
            {"Every target (.csv)": ("coefficients.csv", lambda: answers.coefficients_csv(records))}
        )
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
    work.begin("Starting")
    end = time.monotonic() + work.deadline
    for k in range(len(records), len(data.targets)):
        work.fraction = k / len(data.targets)
        work.show(f"Target {k + 1:,} of {len(data.targets):,}")
        result = work.solve(
            data.A, data.B[:, k], fitting.s, answer.solver, record="none", **fitting.options
        )
        assert isinstance(result, Result)  # this solver has taken this A already
        records.append(answers.answer_record(data, data.targets[k], fitting.s, result, ()))
        if time.monotonic() > end:
            return
