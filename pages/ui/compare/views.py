"""What lies below the home page's picture: the scoreboard and the certificates."""

import numpy as np
import streamlit as st

from gspa_core.basics.wording import number
from gspa_core.simulation.curves import SPREAD
from gspa_core.simulation.scoring import RECOVERY_RULE
from pages.ui.compare.comparison import Comparison, Entry
from pages.ui.hosting.compute import Work
from pages.ui.kit import display
from pages.ui.kit.text import duration, plain
from pages.ui.solving import comparison_views
from pages.ui.solving.certificate_views import compact_certificates
from pages.ui.solving.runs import certificates_of


def scoreboard(comparison: Comparison, trials: int) -> None:
    display.table([_row(entry) for entry in comparison.entries])
    first, scenario = comparison.present[0], comparison.scenario
    if first.trials:
        done = len(first.trials)
        cut_short = f" (time ran out before {trials})" if done < trials else ""
        st.caption(
            f"The curves and this table are means over {done} successive seeds{cut_short}. Each "
            f"band runs from the {SPREAD[0]}th to the {SPREAD[1]}th percentile, and one failure "
            f"lifts a mean. Support, step size and x are those of seed {scenario.problem.seed}."
        )
    results = {entry.name: entry.run.result for entry in comparison.present}
    comparison_views.remarks(results, comparison.refusals, scenario.constraint)
    st.caption(
        "The support of x is the set of indices where it is not zero. L is the largest eigenvalue "
        f"of AᵀA. A curve that leaves by the bottom is exact to rounding. {RECOVERY_RULE}"
    )


def _row(entry: Entry) -> dict[str, str]:
    row = (
        _mean_row(entry)
        if entry.trials
        else comparison_views.score_row(entry.run.result, entry.run.score)
    )
    if entry.pin:
        row["Solver"] += f" :gray[pinned: {plain(entry.pin)}]"
    return row


def _mean_row(entry: Entry) -> dict[str, str]:
    trials = entry.trials
    return {
        "Solver": comparison_views.solver_name(entry.name),
        "Recovered": f"{sum(each.score.recovered for each in trials)} of {len(trials)}",
        "Mean ‖Ax\u00a0−\u00a0b‖": number(np.mean([each.residual[-1] for each in trials])),
        "Mean ‖x\u00a0−\u00a0x_true‖": number(np.mean([each.error[-1] for each in trials])),
        "Mean iterations": number(float(np.mean([each.residual.size - 1 for each in trials]))),
        "Mean time": duration(np.mean([each.seconds[-1] for each in trials])),
    }


def certificates(work: Work, comparison: Comparison) -> None:
    solvers = [entry.solver for entry in comparison.present]
    compact_certificates(certificates_of(work, comparison.scenario, solvers))
    if comparison.present[0].trials:
        st.caption(f"These are for seed {comparison.scenario.problem.seed}.")
