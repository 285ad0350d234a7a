"""Nothing that a visitor made goes without a word."""

from pathlib import Path

import streamlit as st

from gspa_core.basics.wording import listed
from pages.ui.hosting.belongings import BOOT, belongings
from pages.ui.hosting.jobs import registry
from pages.ui.hosting.visitors import visitor
from pages.ui.kit.text import plain

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
MOST_NAMED = 12


def report_losses() -> None:
    name = visitor()
    losses: list[str] = st.session_state.setdefault("losses", [])
    if dropped := belongings.take_losses(name):
        losses.append(f"To make room for newer work, the server dropped {listed(dropped)}.")

    def on_restart() -> None:
        lost = [str(each) for each in st.session_state["held"]["lost"][:MOST_NAMED]]
        losses.append(f"The server was restarted, and lost {listed(lost)}.")

    held = belongings.labels(name) + [t.label for t in registry.of(name) if not t.automatic]
    with st.container(key="unseen"):
        keeper = st.components.v2.component("held", js=_SCRIPT)
        keeper(key="held", data={"boot": BOOT, "held": held}, on_lost_change=on_restart)
        _rerun_on_reconnecting()
    slot = st.empty()
    if losses:
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.warning("  \n".join(map(plain, losses)))
            st.button("OK", on_click=losses.clear)


@st.fragment(run_every="6h")
def _rerun_on_reconnecting() -> None:
    """Streamlit reruns a page after a lost connection only if it has such a timer. Without a
    rerun, the download buttons would belong to a session that is gone.
    """
