"""The results of an experiment on a page, whether it is running or came from a file."""

from typing import Any

import streamlit as st

from gspa_core.experiments import Results
from gspa_core.experiments.summaries import samples, varied_settings
from gspa_core.experiments.sweeps import setting_title
from gspa_core.experiments.transition import is_map, success_maps
from gspa_core.figures import paper as paper_figures
from gspa_core.figures.sweep import sweep_figures
from gspa_core.figures.transition import curves_figure, map_figure
from gspa_core.files.reports import summary_rows
from gspa_core.paper import claims as paper_claims
from gspa_core.paper import tables as paper_tables
from gspa_core.paper.settings import COSAMP_STOP, PaperRun, is_paper_plan
from pages.ui.kit import display
from pages.ui.kit.navigation import go_to, link_to
from pages.ui.solving.scenario_links import scenario_link

PAPER_VIEWS = {
    "claims": "Claims",
    "tables": "Tables 4 to 8",
    "figure1": "Figure 1",
    "figure2": "Figure 2",
    "figure3": "Figure 3",
}
_NO_CLICK: dict[str, Any] = {"selection": {"points": []}}
_VERDICTS = {
    "holds": ":green[✓ {}]",
    "holds in part": ":orange[◐ {}]",
    "does not hold": ":red[✗ {}]",
}


def any_results(results: Results) -> None:
    """The view that suits the plan."""
    if is_paper_plan(results.plan):
        paper_view(results, "claims")
        paper_view(results, "tables")
    elif is_map(results.plan):
        map_view(results)
    elif len(varied_settings(results.plan)) == 1:
        sweep_view(results)
    else:
        st.dataframe(summary_rows(results), hide_index=True)


def paper_view(results: Results, view: str, log: bool = True, size: int | None = None) -> None:
    run = PaperRun(results)
    if view == "claims":
        _claims(run)
    elif view == "tables":
        st.caption(f"{results.plan.trials} trials a cell. {paper_tables.HOW_TO_READ} {COSAMP_STOP}")
        for table in paper_tables.paper_tables(run):
            st.markdown(f"**{table.title}**")
            display.table(table.rows)
    elif view == "figure1":
        how = "With x ≥ 0: means against N, with bars from the lowest trial to the highest."
        if len(run.sizes) == 1:
            how += " Add sizes in the sidebar to see the trend."
        display.show_grid(paper_figures.nonnegative_figures(run), how, 3)
    elif view == "figure2":
        how = "Without noise: the mean residual over the first 100 iterations, with its spread."
        display.show_grid(paper_figures.exact_figures(run, log), how)
    else:
        how = f"With noise 0.01: GSPA against each baseline. {COSAMP_STOP}"
        display.show_grid(paper_figures.noisy_figures(run, log, size), how, 3, tools="hover")


def _claims(run: PaperRun) -> None:
    rows = [
        {
            "The paper says": claim.text,
            "Verdict": _VERDICTS[claim.verdict].format(claim.verdict).replace(" ", "\u00a0"),
            "Measured here": claim.measured,
        }
        for claim in paper_claims.paper_claims(run)
    ]
    display.table(rows)
    st.caption(paper_claims.METHOD)


def sweep_view(results: Results) -> None:
    setting = (varied_settings(results.plan) or list(results.plan.grid))[0]
    display.show_grid(
        sweep_figures(results, setting, setting_title(setting)),
        f"Each point is up to {results.plan.trials} trials, and each band a 95% confidence "
        "interval. All solvers get the same problems.",
    )


def map_view(results: Results) -> None:
    maps, scenario = success_maps(results), results.plan.expanded[0].scenario
    one_sided = scenario.constraint and scenario.problem.nonnegative
    figures = {f"map-{name}": map_figure(name, found, one_sided) for name, found in maps.items()}

    def on_select() -> None:  # a callback still gets a click on a map that has since filled in
        for solver in maps:
            for point in st.session_state.get(f"map-{solver}", _NO_CLICK)["selection"]["points"]:
                if cell := point.get("customdata"):
                    trial = _typical_trial(results, cell[0], solver)
                    st.session_state["chosen_trial"] = _trial_link(results, cell[0], trial)

    with st.container():
        if query := st.session_state.pop("chosen_trial", None):
            go_to("home", query)
    display.show_grid(
        figures,
        "Indigo cells recover x. The grey curve is the theory for ℓ1 on Gaussian matrices, and no "
        "limit on other solvers. Click a cell to open one of its trials.",
        columns=3 if len(maps) > 4 else 2,
        on_select=on_select,
        selection_mode="points",
    )
    display.show(
        curves_figure(maps, one_sided),
        "half-curves",
        "Below its curve a solver succeeds more often than not, so higher is better.",
    )
    _trial_picker(results)


def _typical_trial(results: Results, cell: int, solver: str) -> int:
    """The first trial that ended as most of the cell's did."""
    sample = samples(results)[cell, solver]
    usual = 2 * sample.failures <= len(sample.rows)
    return int(min(row["repetition"] for row in sample.rows if row["recovered"] == usual))


def _trial_link(results: Results, cell: int, repetition: int) -> dict[str, str]:
    plan = results.plan
    return scenario_link(plan.scenario(cell, repetition), plan.expanded[cell].solvers)


def _trial_picker(results: Results) -> None:
    plan = results.plan
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen: dict[str, Any] = {
            name: st.selectbox(title, plan.grid[name], len(plan.grid[name]) // 3, width=110)
            for name, title in (("delta", "δ = M/N"), ("rho", "ρ = s/M"))
        }
        trial = st.number_input("Trial", 1, plan.trials, width=110)
        cell = next(k for k, c in enumerate(plan.expanded) if chosen.items() <= c.settings.items())
        link_to("home", "Open this trial", _trial_link(results, cell, trial - 1))
