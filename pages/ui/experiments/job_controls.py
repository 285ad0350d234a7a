"""Starting, watching and cancelling a page's experiment."""

import time
from collections.abc import Callable

import streamlit as st

from gspa_core.experiments import Plan, Results
from gspa_core.experiments.summaries import errors
from gspa_core.figures.style import label
from gspa_core.files.reports import rows_csv
from gspa_core.paper.settings import is_paper_plan
from pages.ui.hosting.compute import Work, compute
from pages.ui.hosting.jobs import Ticket, cost_of_a_first_look, registry
from pages.ui.hosting.limits import limits
from pages.ui.hosting.turns import turns
from pages.ui.hosting.visitors import visitor
from pages.ui.kit import display
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import in_page_words, plain
from pages.ui.kit.uploads import Upload
from pages.ui.kit.work import working

REFRESH_SECONDS = 1.0
REDRAW_GROWTH, REDRAW_SECONDS = 1.3, 10.0


def experiment(
    kind: str, plan: Plan, controls: Controls, draw: Callable[[Results], None], common: bool
) -> None:
    """Run `plan` in the background, and `draw` its results as they arrive."""
    last = registry.ticket(visitor(), kind)
    ticket = last if last and last.job.plan.same_as(plan) else None
    with st.container():
        in_the_way = last is not None and last.running and not last.automatic
        if ticket is None and not (in_the_way or cost_of_a_first_look(plan).is_large):
            ticket = _start(kind, plan, controls, automatic=True, common=common)
        elif ticket is None:
            _offer(kind, plan, controls, last if in_the_way else None)
        elif not ticket.running and ticket.ended_early:
            _offer_to_resume(kind, ticket, controls)
    if ticket is None:
        _downloads(plan, None)
        return
    was_running, drawn, drawn_at = ticket.running, ticket.results, time.monotonic()

    @st.fragment(run_every=REFRESH_SECONDS if was_running else None)
    @turns.take()
    def watch(ticket: Ticket) -> None:
        nonlocal drawn, drawn_at
        if was_running and not ticket.running:
            st.rerun()  # only a full run can end the polling
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if was_running:
                st.progress(ticket.job.progress.fraction, ticket.job.progress.describe())
                st.button("Cancel", on_click=registry.cancel, args=(ticket,))
        # A chart that changes is rebuilt, which flickers and can swallow a click.
        latest, now = ticket.results, time.monotonic()
        if len(latest.rows) > REDRAW_GROWTH * len(drawn.rows) or now > drawn_at + REDRAW_SECONDS:
            drawn, drawn_at = latest, now
        show_results(drawn, draw)

    watch(ticket)
    _downloads(plan, ticket)


def show_results(results: Results, draw: Callable[[Results], None]) -> None:
    display.name_settings(_in_words(results.plan))
    with st.container():
        draw(results)
    for solver, (count, reason) in errors(results).items():
        st.info(f"{label(solver)} did not run in {count:,} trials: {plain(in_page_words(reason))}")


def _in_words(plan: Plan) -> str:
    settings = {"trials": plan.trials, "seed": plan.seed, **plan.base}
    if is_paper_plan(plan):
        settings = {"trials": plan.trials, "seed": plan.seed, "settings": "the paper's Section 5"}
    return ", ".join(f"{name} = {value}" for name, value in settings.items())


def opened_results() -> Results | None:
    """The results file that the visitor has opened here, if any."""
    with st.sidebar.expander("Open a results file"):
        file = st.file_uploader(
            "Made by a page, or by gspa-explorer sweep or reproduce",
            max_upload_size=limits().upload_mb,
        )
    if file is None:
        return None
    try:
        with working(key="read") as work:
            results = compute(work, _parse, Upload.of(file.name, file.getvalue()), bulky=True)
    except ValueError as error:
        st.error(f"{plain(file.name)}: {plain(error)}")
        return None
    versions = ", ".join(f"{name} {version}" for name, version in results.libraries.items())
    st.info(
        f"Showing the {len(results.rows):,} rows of {plain(file.name)} ({plain(versions)}). "
        "Remove the file in the sidebar to go back to the live run."
    )
    return results


def _parse(_work: Work, upload: Upload) -> Results:
    return Results.from_bytes(upload.source.content)


def _start(kind: str, plan: Plan, controls: Controls, **how: bool) -> Ticket | None:
    try:
        return registry.start(visitor(), kind, plan, controls.values, **how)
    except ValueError as error:
        st.error(plain(error))
        return None


def _offer(kind: str, plan: Plan, controls: Controls, running: Ticket | None) -> None:
    message = f"This experiment takes up to {plan.most_solves:,} solves, so it runs on request."
    if running:
        message = (
            f"Your run with other settings is still going: {running.job.progress.describe()}. "
            "Running this one ends it."
        )
    st.info(message)
    with st.container(horizontal=True):
        asked = st.button("Run", type="primary")
        if running:
            st.button("Back to that run", on_click=controls.update, args=(running.settings,))
    if asked and _start(kind, plan, controls):
        st.rerun()


def _offer_to_resume(kind: str, ticket: Ticket, controls: Controls) -> None:
    after, action = f"after {len(ticket.results.rows):,} solves", "Resume"
    if ticket.job.error:
        why = f"The run failed ({plain(ticket.job.error)}) {after}."
    elif ticket.job.paused:
        why, action = f"This is a first look, {after}. The rest runs on request.", "Run the rest"
    else:
        why = f"Cancelled {after}."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(why, width="content")
        asked = st.button(action, type="primary")
    if asked and _start(kind, ticket.job.plan, controls):
        st.rerun()


def _downloads(plan: Plan, ticket: Ticket | None) -> None:
    files: dict[str, tuple[str, Callable[[], bytes]]] = {
        "Plan (.json)": ("plan.json", lambda: plan.to_json().encode())
    }
    if ticket:
        files["Rows (.csv)"] = "rows.csv", lambda: rows_csv(ticket.results)
        files["Results file (.jsonl)"] = "results.jsonl", lambda: ticket.results.to_bytes()
    display.download_row(files)
