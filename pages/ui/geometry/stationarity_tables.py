"""The paper's Tables 1 and 2, filled in for one point."""

import math

import numpy as np
import streamlit as st

from gspa_core.basics.arrays import Vector
from gspa_core.figures.geometry import coordinates
from gspa_core.teaching.geometry import TinyProblem
from pages.ui.kit import display
from pages.ui.kit.text import verdict


def stationarity_tables(problem: TinyProblem, x: Vector, alpha: float) -> None:
    conditions, count = problem.certify(x, alpha).conditions, np.count_nonzero(x)
    full = count == problem.s
    bound = np.abs(x[x != 0]).min() / alpha if full else 0.0

    def off_support(limit: float) -> str:
        if limit == math.inf:
            return "anything"
        if problem.nonnegative:
            return f"∇ᵢ ≥ {-limit + 0.0:.3g}".replace("-", "−")
        return f"∣∇ᵢ∣ ≤ {limit:.3g}" if limit else "∇ᵢ = 0"

    st.markdown(
        f"**At x = {coordinates(x)}**, ‖x‖₀ {'=' if full else '<'} s and "
        f"∇r = {coordinates(-problem.descent(x))}. Every row needs ∇ᵢ = 0 on the support."
    )
    senses = {"bouligand": ("Table 1", math.inf if full else 0.0), "clarke": ("Table 2", math.inf)}
    for column, (sense, (table, limit)) in zip(st.columns(2), senses.items(), strict=True):
        rows = [
            ("α", "alpha_stationary", bound),
            ("N", f"{sense}_normal", limit),
            ("T", f"{sense}_tangent", limit),
        ]
        with column:
            display.table(
                [
                    {
                        f"{table}: {sense.capitalize()}": f"{letter}-stationary",
                        "Off the support": off_support(needed),
                        "Holds": verdict(conditions[name].holds),
                    }
                    for letter, name, needed in rows
                ]
            )
