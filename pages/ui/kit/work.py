"""Work done while a visitor waits: its progress bar, its deadline and the queue for large work."""

import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from gspa_core import Result, Step, UnsupportedProblemError, solve
from gspa_core.solvers.base import Solver
from pages.ui.hosting.limits import limits

T = TypeVar("T")
QUIET_SECONDS = 0.4  # quick work shows no bar
UPDATE_SECONDS = 0.2

_line: deque[object] = deque()
_line_moved = threading.Condition()


class Work:
    """One page run's heavy work. Use it through `working`."""

    def __init__(self, large: bool) -> None:
        self.large = large
        self.fraction = 0.0
        self._bar = st.empty()
        self._next_update = time.monotonic() + QUIET_SECONDS
        self._queued = False
        self._started: float | None = None

    @property
    def deadline(self) -> float:
        """The seconds that one solve may take."""
        return limits().large_solve_seconds if self.large else limits().solve_seconds

    @property
    def seconds(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    def show(self, text: str, now: bool = False) -> None:
        """Update the bar. This is also where Streamlit abandons a run that is out of date."""
        if now or time.monotonic() >= self._next_update:
            self._bar.progress(min(self.fraction, 1.0), text)
            self._next_update = time.monotonic() + UPDATE_SECONDS

    def begin(self, text: str) -> None:
        """Call before anything heavy: large work waits its turn here."""
        if self.large and not self._queued:
            self._queued = True
            with _line_moved:
                _line.append(self)
            while (ahead := self._waiting_behind()) > 0:
                self.show(f"Waiting for {ahead} other large run{'s' * (ahead > 1)} to finish")
        self._started = self._started or time.monotonic()
        self.show(text, now=self.large and self.seconds < UPDATE_SECONDS)

    def solve(self, A: Any, b: Any, s: int, solver: Solver, **options: Any) -> Result | str:
        """The result, or the solver's reason for not taking this problem."""

        def on_step(step: Step) -> None:
            self.show(
                f"{solver.label}: iteration {step.iteration}, ‖Ax − b‖ = {step.residual_norm:.3g}"
            )

        self.begin(f"{solver.label}: starting")
        options = {"record": "full", "time_limit": self.deadline, **options}
        try:
            return solve(A, b, s, solver=solver, callback=on_step, **options)
        except UnsupportedProblemError as refusal:
            return str(refusal)

    def leave_line(self) -> None:
        if self._queued:
            with _line_moved:
                _line.remove(self)
                _line_moved.notify_all()

    def hide_bar(self) -> None:
        self._bar.empty()

    def _waiting_behind(self) -> int:
        with _line_moved:
            _line_moved.wait_for(lambda: _line.index(self) < limits().large_solves, UPDATE_SECONDS)
            return _line.index(self) - limits().large_solves + 1


@contextmanager
def working(large: bool = False) -> Iterator[Work]:
    work = Work(large)
    try:
        yield work
    finally:
        work.leave_line()
    work.hide_bar()


def split_refusals(outcomes: Mapping[str, T | str]) -> tuple[dict[str, T], dict[str, str]]:
    """By solver name: the answers, and the reasons of the solvers that refused."""
    answers = {name: each for name, each in outcomes.items() if not isinstance(each, str)}
    return answers, {name: each for name, each in outcomes.items() if isinstance(each, str)}


def requested(what: object, message: str, key: str = "run") -> bool:
    """Whether the visitor has asked for this large piece of work. If not, offer the button."""
    if st.session_state.get(f"requested:{key}") == what:
        return True
    st.info(message)
    st.button("Run", type="primary", key=key, on_click=_request, args=(key, what))
    return False


def _request(key: str, what: object) -> None:
    st.session_state[f"requested:{key}"] = what
