"""Work done while a visitor waits: its progress bar, and the button that asks for large work."""

import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape
from typing import Any

import streamlit as st

from pages.ui.hosting.belongings import belongings
from pages.ui.hosting.cache import size_of
from pages.ui.hosting.compute import RunNeededError, Work
from pages.ui.hosting.turns import turns
from pages.ui.hosting.visitors import tab, visitor
from pages.ui.kit.navigation import Place, current_path, here

QUIET_SECONDS = 0.4  # quick work shows no bar
UPDATE_SECONDS = 0.2
BUSY_QUEUE = 12  # runs ahead; about a second's wait
STOPPED = "Stopped. Change a setting, or reload the page, to go on."


@dataclass(frozen=True, eq=False)
class AskedRun:
    """A large piece of work that a visitor pressed Run for, with its answers so far."""

    place: Place
    answers: dict[Hashable, tuple[Any, bool]] = field(default_factory=dict)


@contextmanager
def taking_a_turn() -> Iterator[None]:
    """Wait for the server, and say so if the queue is long."""
    slot = st.empty()
    if (ahead := turns.waiting) >= BUSY_QUEUE:
        words = f"The server is busy. {ahead} requests are ahead of yours."
        slot.html(f'<div class="work" role="status"><span>{words}</span></div>')
    with turns.take():
        if ahead >= BUSY_QUEUE:
            slot.empty()
        yield


@contextmanager
def working(
    what: Hashable = None,
    key: str = "run",
    asked: bool = False,
    on_long_run: Callable[[], object] | None = None,
) -> Iterator[Work]:
    """The `Work` for one part of a page. Pressing Run holds for as long as `what` stays the same.

    If the work is too large to do unasked, the page ends on the button. `on_long_run` is called
    as work on request begins.
    """
    owner, name = visitor(), ("run", current_path(), key, what)
    run: AskedRun | None = belongings.get(owner, name)
    asked = asked or run is not None
    slot = st.empty()
    next_update = time.monotonic() + (0 if asked else QUIET_SECONDS)

    def show(fraction: float, text: str) -> None:
        """This is also where Streamlit abandons a run that is out of date."""
        nonlocal next_update, on_long_run
        if asked and on_long_run:
            on_long_run()
            on_long_run = None
        if time.monotonic() >= next_update:
            next_update = time.monotonic() + UPDATE_SECONDS
            slot.html(
                f'<div class="work" role="status"><progress value="{fraction}"></progress>'
                f"<span>{escape(text)}</span><p>{STOPPED}</p></div>"  # a stopped run cannot write
            )

    def keep(run: AskedRun) -> None:
        size = sum(size_of(value) for value, _ in run.answers.values())
        belongings.keep(owner, name, run, size, f"the run “{run.place.label}”")

    def offer(message: str, label: str) -> None:
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.info(message)
            st.button(label, key, on_click=keep, args=(AskedRun(here()),), type="primary")

    try:
        with Work(asked, owner=tab(), kept=run.answers if run else None, on_progress=show) as work:
            yield work
    except RunNeededError as refusal:
        offer(str(refusal), "Run")
        st.stop()
    finally:
        if run and belongings.get(owner, name):
            keep(run)  # at its new size
    if work.times_cut_short and not asked:
        offer(
            "This was cut short, since it needs more time or memory than the app spends unasked.",
            "Run to the end",
        )
    else:
        slot.empty()
