"""A visitor's recent runs, to reopen or discard."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.ui.hosting.belongings import belongings
from pages.ui.hosting.jobs import Ticket, registry
from pages.ui.hosting.visitors import visitor
from pages.ui.kit.navigation import Place, link_to
from pages.ui.kit.text import plain
from pages.ui.kit.work import AskedRun
from pages.ui.solving.proving import Proving

MOST_LISTED = 30


def recent_runs() -> None:
    name = visitor()
    runs: list[tuple[Place, str, Callable[[], None]]] = [
        (ticket.place, _state(ticket), partial(registry.discard, name, ticket))
        for ticket in registry.of(name)
    ]
    runs += [
        (
            run.place,
            "proof" if isinstance(run, Proving) else "run on request",
            partial(belongings.drop, name, slot),
        )
        for slot, run in reversed(belongings.of(name).items())
        if isinstance(run, AskedRun | Proving)
    ]
    if not runs:
        return
    with st.popover("Recent runs", width="stretch"):
        for number, (place, state, discard) in enumerate(runs[:MOST_LISTED]):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{plain(place.label)} :gray[({state})]")
                link_to(place.page, "Reopen", place.query)
                st.button("Discard", key=f"discard-{number}-{place.label}", on_click=discard)


def _state(ticket: Ticket) -> str:
    state = "running" if ticket.running else "stopped" if ticket.ended_early else "finished"
    return f"{state}, {len(ticket.results.rows):,} solves"
