"""“Prove it” for the home page's problem."""

from typing import Any

import streamlit as st

from gspa_core import Result
from gspa_core.basics.wording import listed
from gspa_core.simulation.scoring import significant_support
from pages.ui.compare.comparison import Comparison
from pages.ui.compare.settings import PRESETS, PROVABLE
from pages.ui.hosting.compute import Work
from pages.ui.kit.controls import Controls
from pages.ui.solving.proof_view import Claim, proof_view, prove_button
from pages.ui.solving.runs import instance_of

MOST_UNKNOWNS = 200  # beyond this the bound stays at zero for longer than anyone waits
SAME_FIT = 1e-6  # of the residual


def offer(comparison: Comparison, controls: Controls) -> None:
    if comparison.scenario.problem.N <= MOST_UNKNOWNS and controls["view"] != "proof":
        prove_button(_claim(comparison), controls, width="stretch")


def show(comparison: Comparison, controls: Controls) -> None:
    if comparison.scenario.problem.N <= MOST_UNKNOWNS:
        proof_view(_claim(comparison), controls, lambda best: _judge(comparison, best))
        return
    st.markdown(f"The work of a proof grows exponentially, so this page needs N ≤ {MOST_UNKNOWNS}.")
    small = PRESETS[PROVABLE] | {"view": "proof"}
    st.button("Take a problem that is small enough", on_click=controls.reset, args=(small,))


def _claim(comparison: Comparison) -> Claim:
    scenario = comparison.scenario

    def question(work: Work) -> tuple[Any, Any, int, dict[str, Any]]:
        instance = instance_of(work, scenario.problem)
        return instance.A, instance.b, scenario.s, {"nonnegative": scenario.constraint}

    rivals = {each.name: each.run.result.residual_norm for each in comparison.present}
    key = scenario.problem, scenario.s, scenario.constraint
    return Claim(key, question, scenario.problem.N, scenario.s, rivals)


def _judge(comparison: Comparison, best: Result) -> None:
    found, true = set(significant_support(best.x).tolist()), comparison.present[0].run.true_support
    words = f"That fit has {len(found & true)} of the {len(true)} true nonzeros."
    if short := [
        each.solver.label
        for each in comparison.present
        if set(significant_support(each.run.result.x).tolist()) != found
        and each.run.result.residual_norm > (1 + SAME_FIT) * best.residual_norm
    ]:
        words += f" {listed(short)} stopped at a worse one."
    st.markdown(words)
