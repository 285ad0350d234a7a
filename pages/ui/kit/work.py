"""Work done while a visitor waits: its progress bar, and the button that asks for large work."""

import secrets
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from html import escape

import streamlit as st

from pages.ui.hosting.compute import RunNeededError, Work

QUIET_SECONDS = 0.4  # quick work shows no bar
UPDATE_SECONDS = 0.2
STOPPED = "Stopped. Change a setting, or reload the page, to go on."


@contextmanager
def working(what: Hashable = None, key: str = "run", asked: bool = False) -> Iterator[Work]:
    """The `Work` for one part of a page. Pressing Run holds for as long as `what` stays the same.

    If the work is too large to do unasked, the page ends on the button.
    """
    asked = asked or st.session_state.get(f"asked:{key}") == (what,)
    slot = st.empty()
    next_update = time.monotonic() + (0 if asked else QUIET_SECONDS)

    def show(fraction: float, text: str) -> None:
        """This is also where Streamlit abandons a run that is out of date."""
        nonlocal next_update
        if time.monotonic() >= next_update:
            next_update = time.monotonic() + UPDATE_SECONDS
            slot.html(
                f'<div class="work" role="status"><progress value="{fraction}"></progress>'
                f"<span>{escape(text)}</span><p>{STOPPED}</p></div>"  # a stopped run cannot write
            )

    def offer(message: str, label: str) -> None:
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.info(message)
            request = {f"asked:{key}": (what,)}
            st.button(label, key, on_click=st.session_state.update, args=(request,), type="primary")

    owner = st.session_state.setdefault("work:owner", secrets.token_hex(8))
    try:
        with Work(asked, owner=owner, on_progress=show) as work:
            yield work
    except RunNeededError as refusal:
        offer(str(refusal), "Run")
        st.stop()
    if work.times_cut_short and not asked:
        offer(
            "This was cut short, since it needs more time or memory than the app spends unasked.",
            "Run to the end",
        )
    else:
        slot.empty()
