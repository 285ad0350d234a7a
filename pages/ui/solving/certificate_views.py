"""Certificates on pages."""

import math
from collections.abc import Mapping

import streamlit as st

from gspa_core import Certificate
from gspa_core.basics.wording import number
from gspa_core.optimality.certificate import CONDITIONS
from pages.ui.kit import display
from pages.ui.kit.text import verdict
from pages.ui.solving.comparison_views import solver_name

# Read from the conditions, since the certificate's own shortcuts turn "unknown" into False.
STATIONARITY = {
    "Clarke": "clarke_normal",
    "Bouligand": "bouligand_normal",
    "α-stationary": "alpha_stationary",
}


def largest_step(certificate: Certificate, L: float | None = None) -> str:
    if math.isnan(certificate.max_alpha):
        return "unknown"
    if not 0 < certificate.max_alpha < math.inf:
        return "any" if certificate.max_alpha else "none"
    return f"{number(certificate.max_alpha * L)}/L" if L else number(certificate.max_alpha)


def overall_verdict(certificate: Certificate) -> str:
    """The strongest thing that can be said, and the strongest that cannot."""
    clarke, bouligand, alpha = (
        certificate.conditions[name].holds for name in STATIONARITY.values()
    )
    if certificate.strict_local_minimizer or certificate.local_minimizer:
        kind = (
            "a strict local minimiser"
            if certificate.strict_local_minimizer
            else "a local minimiser"
        )
        leaves = ", but a step of 1/L leaves it" if alpha is False else ""
        return f":green[✓] x is {kind}{leaves}"
    if bouligand:
        return ":orange[◐] x is stationary, and may or may not be a local minimiser"
    if clarke is None:
        return ":gray[?] Whether x is stationary is unknown"
    if clarke and bouligand is None:
        return ":orange[◐] x is stationary in Clarke's sense, and more is unknown"
    if clarke:
        return ":orange[◐] x is stationary only in Clarke's sense, the weakest"
    return ":red[✗] x is not stationary"


def full_certificate(certificate: Certificate, unfolded: bool = False) -> None:
    conditions = certificate.conditions
    count = f"{sum(map(bool, conditions.values()))} of {len(conditions)} conditions hold"
    with st.expander(f"{overall_verdict(certificate)}. {count}.", expanded=unfolded):
        display.table(
            [
                {
                    "Condition": CONDITIONS[name],
                    "Holds": verdict(condition.holds),
                    "Margin": number(condition.margin),
                    "Why": condition.reason,
                }
                for name, condition in conditions.items()
            ]
        )
        steps = (
            f"Tested at α = {number(certificate.alpha)}, just below 1/L. The largest α that works: "
            f"{largest_step(certificate)}. "
        )
        st.caption(
            ("" if conditions["alpha_stationary"].holds is None else steps)
            + "Margins are relative, and negative where a condition fails. Indices count from 0."
        )


def compact_certificates(certificates: Mapping[str, Certificate]) -> None:
    display.table(
        [
            {
                "Solver": solver_name(name),
                **{
                    kind: verdict(each.conditions[condition].holds)
                    for kind, condition in STATIONARITY.items()
                },
                "Largest α": largest_step(each),
                "Local minimiser": verdict(each.local_minimizer),
                "Strict": verdict(each.strict_local_minimizer),
            }
            for name, each in certificates.items()
        ]
    )
    st.caption(
        "Three kinds of stationarity, from weakest to strongest, with α just below 1/L. A solver "
        "can stop at a point that is not stationary, and a stationary point can be the wrong x."
    )
