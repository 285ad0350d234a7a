"""“Prove it”: the best fit and the lower bound, closing in on each other."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from gspa_core import Result, Step, StopReason
from gspa_core.basics.wording import number
from gspa_core.figures.proof import closing_figure
from pages.ui.hosting.belongings import belongings
from pages.ui.hosting.turns import turns
from pages.ui.hosting.visitors import visitor
from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import here
from pages.ui.kit.text import duration, in_page_words, plain
from pages.ui.live.scene import Scene, chart, text
from pages.ui.live.stage import still
from pages.ui.solving.proving import Proving, Question

REFRESH_SECONDS = 0.4
MOST_DIGITS = 12  # of a count that is written out
PROVED = (StopReason.PROVED_BEST, StopReason.EXACT_FIT)
EXACT = (
    '<b class="good">✓ Proved.</b> The best x fits exactly, so there is no gap to close. A proof '
    "is hard only where no x does, as with noise."
)
WHY = (
    "A quick solver can stop at a local minimiser that is far from the best. By the paper's "
    "Theorem 4.3 these are finitely many for an s-regular A, so a best one exists. Branch and "
    "bound finds it by ruling out whole families of supports at once."
)


@dataclass(frozen=True)
class Claim:
    """What is to be proved: the best `s` of `choices`."""

    key: Hashable
    question: Question
    choices: int
    s: int
    rivals: Mapping[str, float]  # the fit at which each solver on the page stopped
    with_ridge: bool = False

    @property
    def remark(self) -> str:
        return ", with the ridge added" if self.with_ridge else ""

    @property
    def slot(self) -> Hashable:
        return "proof", self.key

    @property
    def supports(self) -> str:
        N, s = self.choices, min(self.s, self.choices)
        digits = (math.lgamma(N + 1) - math.lgamma(s + 1) - math.lgamma(N - s + 1)) / math.log(10)
        if digits < MOST_DIGITS:
            return f"{math.comb(N, s):,}"
        return f"{10 ** (digits % 1):.1f} × 10<sup>{int(digits)}</sup>"


def prove_button(claim: Claim, controls: Controls, **options: Any) -> None:
    def begin() -> None:
        controls.update({"view": "proof"})
        known: Proving | None = belongings.get(visitor(), claim.slot)
        if not (known and (known.running or _is_proved(known.result))):
            place = replace(here(), query=controls.link)
            Proving.start(visitor(), claim.slot, place, claim.question)

    why = "Find the best support for certain, or bound how much better any can be."
    st.button("Prove it", on_click=begin, help=why, **options)


def proof_view(claim: Claim, controls: Controls, show_answer: Callable[[Result], None]) -> None:
    proving: Proving | None = belongings.get(visitor(), claim.slot)
    if proving is None:
        st.html(f"<p>Which of the {claim.supports} supports fits best?</p>")
        prove_button(claim, controls, type="primary", key="prove-first")
        st.caption(WHY)
        return
    was_running = proving.running

    @st.fragment(run_every=REFRESH_SECONDS if was_running else None)
    @turns.take()
    def watch(proving: Proving) -> None:
        if was_running and not proving.running:
            st.rerun()  # only a full run can end the polling
        still(_scene(claim, proving))

    watch(proving)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if was_running:
            st.button("Cancel", on_click=proving.cancel)
        elif not _is_proved(proving.result):
            prove_button(claim, controls, key="prove-again")
        st.caption(WHY)
    if proving.error:
        st.info(plain(in_page_words(proving.error)))
    elif proving.result and not was_running:
        show_answer(proving.result)


def _is_proved(result: Result | None) -> bool:
    return result is not None and result.stop_reason in PROVED


def _scene(claim: Claim, proving: Proving) -> Scene:
    steps = proving.steps
    if proving.result and proving.result.stop_reason is StopReason.EXACT_FIT:
        return Scene("message", [text("verdict", f"<p>{EXACT}</p>")])
    if not steps:
        words = proving.waiting or "Looking for a good first answer…"
        return Scene("message", [text("verdict", f"<p>{words if proving.running else ''}</p>")])
    if proving.result and proving.result.lower_bound is not None:
        last = replace(steps[-1], lower_bound=proving.result.lower_bound)
        steps = [*steps[:-1], last]
    figure = closing_figure(steps, claim.rivals, f"‖Ax − b‖{claim.remark}")
    alt = "The best fit falls and the bound rises. Where they meet, the fit is proved best."
    parts = [text("verdict", _verdict(claim, proving, steps[-1])), chart("closing", figure, alt)]
    return Scene("proof", parts, f"The best {claim.s} of {claim.choices}")


def _verdict(claim: Claim, proving: Proving, step: Step) -> str:
    result, best = proving.result, number(step.residual_norm, 5)
    spent = f"{step.nodes:,} branch{'' if step.nodes == 1 else 'es'}, {duration(step.seconds)}"
    if _is_proved(result):
        words = f"None of the {claim.supports} supports fits better than {best}{claim.remark}."
        return f'<p><b class="good">✓ Proved.</b> {words} <span class="soft">{spent}</span></p>'
    state = "Searching"
    if result:
        state = proving.cancelled if result.stop_reason is StopReason.CANCELLED else "Out of time"
    words = (
        f"The best of the {claim.supports} supports fits between "
        f"{number(step.lower_bound or 0.0, 5)} and {best}{claim.remark}."
    )
    return f'<p><b>{state}.</b> {words} <span class="soft">{spent}</span></p>'
