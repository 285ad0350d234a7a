"""The views of a visitor's own problem. Only the one that is showing is computed."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from gspa_core import Certificate, Result, certify
from gspa_core.basics.arrays import Vector
from gspa_core.basics.wording import number
from gspa_core.figures import fit as figures
from gspa_core.figures.convergence import convergence_figure
from gspa_core.figures.step_sizes import has_step_sizes
from gspa_core.files import answers, exports
from gspa_core.files.snippets import data_snippet
from gspa_core.model.preparation import prepare
from gspa_core.simulation.curves import by_iteration
from gspa_core.solvers import SOLVERS
from gspa_core.solvers.base import Solver
from pages.ui.data.runs import Fitting
from pages.ui.hosting.compute import Work, compute
from pages.ui.kit import display
from pages.ui.kit.text import in_page_words, plain
from pages.ui.solving import comparison_views
from pages.ui.solving.certificate_views import full_certificate

MOST_ROWS_SHOWN = 30


@dataclass(frozen=True, eq=False)
class Answer:
    fitting: Fitting
    solver: Solver  # the one whose answer is shown
    results: Mapping[str, Result]
    work: Work

    @property
    def cache_key(self) -> Hashable:
        """With the iterations, since a run that was cut short has another answer."""
        return self.fitting.cache_key, self.solver, self.result.iterations

    @property
    def result(self) -> Result:
        return self.results[self.solver.name]

    @property
    def fitted(self) -> Vector:
        fitted: Vector = self.fitting.data.A @ self.result.x + self.result.intercept
        return fitted

    def record(self, result: Result) -> dict[str, Any]:
        data = self.fitting.data
        return answers.answer_record(
            data, data.targets[self.fitting.target], self.fitting.s, result, ()
        )


def model(answer: Answer) -> None:
    fitting, result, names = answer.fitting, answer.result, answer.fitting.data.names
    listing, chart = st.columns([2, 3])
    with listing:
        shown = result.support[:MOST_ROWS_SHOWN]
        terms = [(plain(names[j]), result.x[j]) for j in shown]
        if fitting.options["intercept"]:
            terms.append(("*intercept*", result.intercept))
        display.table([{"Column": name, "Coefficient": f"{value:.6g}"} for name, value in terms])
        if more := result.support.size - shown.size:
            st.caption(f"The download has {more:,} more.")
        st.markdown(
            f"{comparison_views.solver_name(result.solver)} reaches ‖Ax − b‖ = "
            f"{number(result.residual_norm, 5)}. {in_page_words(result.stop_reason.message)}"
        )
    with chart:
        target = fitting.data.targets[fitting.target]
        figure = figures.agreement_figure(fitting.b, answer.fitted, target, result.solver)
        display.show(figure, "agreement", "A dot is a row. On the dashed line, its fit is exact.")
    if warning := compute(answer.work, _look_alike_warning, answer):
        st.warning(plain(warning))
    _alternatives(result, names)


def _look_alike_warning(_work: Work, answer: Answer) -> str | None:
    fitting = answer.fitting
    return answers.look_alike_warning(fitting.data, answer.result, fitting.options["intercept"])


def _alternatives(result: Result, names: list[str]) -> None:
    def beyond(these: Any, those: Any) -> str:
        return plain(", ".join(names[j] for j in sorted(set(these) - set(those))[:10]))

    display.table(
        [
            {
                "Almost as good: take": beyond(each.support, result.support),
                "in place of": beyond(result.support, each.support),
                "‖Ax\u00a0−\u00a0b‖": number(each.residual_norm, 5),
            }
            for each in result.alternatives
        ]
    )


def residuals(answer: Answer) -> None:
    display.show_grid(
        figures.by_row_figures(
            answer.fitting.data.rows, answer.fitting.b, answer.fitted, answer.solver.name
        ),
        "Residuals should look like noise. A pattern in them is something that the model misses.",
    )


def certificate(answer: Answer) -> None:
    full_certificate(compute(answer.work, _certificate, answer), unfolded=True)


def _certificate(work: Work, answer: Answer) -> Certificate:
    work.report("Certifying the answer")
    fitting = answer.fitting
    options = {**fitting.options, "scale_columns": _is_scaled(fitting, answer.solver.name)}
    return certify(fitting.data.A, fitting.b, answer.result.x, fitting.s, **options)


def compare(answer: Answer) -> None:
    fitting, results = answer.fitting, answer.results
    comparison_views.scoreboard(results)
    curves = {
        name: by_iteration(r.trace.residual_norm, r.trace.stage) for name, r in results.items()
    }
    how_to_read = "Lower is better. Add solvers in the sidebar."
    display.show(convergence_figure(curves, height=300), "convergence", how_to_read)
    comparison_views.support_view(results, fitting.data.names)
    lipschitz = {
        name: compute(answer.work, _lipschitz, replace(fitting, s=1), _is_scaled(fitting, name))
        for name, result in results.items()
        if has_step_sizes(result)
    }
    comparison_views.step_size_view(results, lipschitz)


def _lipschitz(_work: Work, fitting: Fitting, scaled: bool) -> float:
    options = {**fitting.options, "scale_columns": scaled}
    return prepare(fitting.data.A, fitting.b, 1, **options).problem.A.lipschitz


def downloads(answer: Answer, prelude: str) -> None:
    fitting, results = answer.fitting, list(answer.results.values())
    picked = fitting.picked
    snippet = data_snippet(
        picked.files, picked.choices.changed(), fitting.s, answer.solver, fitting.options, prelude
    )
    targets, which = fitting.data.targets, ""
    if len(targets) > 1:
        which = "-" + (re.sub(r"[^\w]+", "_", targets[fitting.target])[:40] or str(fitting.target))
        st.caption(
            f"These files hold one target, {plain(targets[fitting.target])}. “Every target” has a "
            f"file with all {len(targets):,}."
        )
    display.download_row(
        {
            "Coefficients (.csv)": (
                f"coefficients{which}.csv",
                lambda: answers.coefficients_csv(map(answer.record, results)),
            ),
            "Fit and residuals (.csv)": (
                f"fit{which}.csv",
                lambda: answers.fitted_csv(fitting.data, fitting.target, answer.result),
            ),
            "Traces (.csv)": (f"traces{which}.csv", lambda: exports.traces_csv(results)),
            "Python snippet (.py)": ("reproduce.py", snippet.encode),
        }
    )
    st.code(snippet, language="python")


def _is_scaled(fitting: Fitting, solver: str) -> bool:
    return bool(fitting.options["scale_columns"] or SOLVERS[solver].needs_unit_columns)
