"""The one way for a page or a route to get a result: it owns the cache, the queue and the clock."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Self, TypeVar

from pages.ui.hosting import cache
from pages.ui.hosting.cost import FREE, Cost
from pages.ui.hosting.limits import limits

T = TypeVar("T")
WAIT_SECONDS = 0.2
SHORTEST_PREVIEW, LONGEST_PREVIEW = 0.06, 0.25  # seconds
CROWDED_SHARE = 0.5  # of a preview's time, while others wait
SOLVES_WHEN_ASKED = 5  # a run on request may last this many of the longest solves
RECORD_SHARE = 0.8  # of the memory; the rest is for A and the solvers
_MISSING = object()

_line: deque["Work"] = deque()
_line_moved = threading.Condition()


class RunNeededError(Exception):
    """The work is too large to do unasked."""

    def __init__(self, cost: Cost) -> None:
        time_taken = f"about {cost.seconds:,.0f} s" if cost.seconds >= 1.5 else "a second or so"
        super().__init__(
            f"This takes {time_taken} and up to {max(cost.megabytes, 1):,.0f} MB, so it runs on "
            "request."
        )


class Work:
    """The time and memory that one page run, or one live request, may spend. Use it in `with`.

    Args:
        asked: The visitor pressed Run. Such work may be large, and waits its turn.
        preview: A hand is moving, so the work gets only the time that it usually needs.
        crowded: Others are waiting, so a preview gets less.
        owner: Names the browser tab, which alone is given again an answer that was cut short.
        kept: The visitor's own copies of what they asked for, which outlast the shared cache.
        on_progress: Gets the share that is done and a line of text. It may raise to end the work.
    """

    def __init__(
        self,
        asked: bool = False,
        preview: bool = False,
        crowded: bool = False,
        owner: Hashable = None,
        kept: dict[Hashable, tuple[Any, bool]] | None = None,
        on_progress: Callable[[float, str], object] | None = None,
    ) -> None:
        host = limits()
        self.asked, self.owner, self._on_progress = asked, owner, on_progress
        self.solve_seconds = host.large_solve_seconds if asked else host.solve_seconds
        self.preview, self.crowded, self.kept = preview, crowded, kept
        self._seconds = SOLVES_WHEN_ASKED * self.solve_seconds if asked else host.live_seconds
        megabytes = max(host.live_mb, host.cache_mb / 4) if asked else host.live_mb
        self.bytes_left = RECORD_SHARE * megabytes * 2**20
        self.fraction = 0.0  # done
        self.share = 1.0  # of what is left, for the next solve
        self.times_cut_short = 0
        self._started: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with _line_moved:
            if self in _line:
                _line.remove(self)
                _line_moved.notify_all()

    @property
    def seconds_left(self) -> float:
        spent = 0.0 if self._started is None else time.monotonic() - self._started
        return max(self._seconds - spent, 0.0)

    def report(self, text: str) -> None:
        if self._on_progress:
            self._on_progress(min(self.fraction, 1.0), text)

    def cut_short(self) -> None:
        """Note that a limit ended something early. Whatever is built on it is not shared."""
        self.times_cut_short += 1

    def begin(self, cost: Cost) -> None:
        """Refuse large work that nobody asked for, wait for a turn, and start the clock."""
        if cost.is_large and not self.asked:
            raise RunNeededError(cost)
        if self._started is not None:
            return
        if self.asked:
            with _line_moved:
                _line.append(self)
            while (ahead := self._waiting_behind()) > 0:
                self.report(f"Waiting for other large runs to finish: {ahead} ahead")
        if self.preview:
            usual = min(max(cost.seconds, SHORTEST_PREVIEW), LONGEST_PREVIEW)
            self._seconds = min(self._seconds, usual * CROWDED_SHARE if self.crowded else usual)
        self._started = time.monotonic()

    def _waiting_behind(self) -> int:
        with _line_moved:
            _line_moved.wait_for(lambda: _line.index(self) < limits().large_solves, WAIT_SECONDS)
            return _line.index(self) - limits().large_solves + 1


def compute(
    work: Work, function: Callable[..., T], *arguments: Any, cost: Cost = FREE, bulky: bool = False
) -> T:
    """`function(work, *arguments)`, from the cache if it is there. Never change the answer.

    The function and its arguments are the key, and a heavy argument stands in it as its
    `cache_key`. Matrices and tables are `bulky`, and have a cache of their own.

    Raises:
        RunNeededError: The cost is large, and the visitor has not asked for it.
    """
    key = (function, *(getattr(each, "cache_key", each) for each in arguments))
    store = cache.problems if bulky else cache.answers
    cuts_before = work.times_cut_short
    value: Any = store.get(key, _MISSING)
    if value is _MISSING:
        value, was_cut = (work.kept or {}).get(key) or (store.get(_own(work, key), _MISSING), True)
        if value is _MISSING:
            work.begin(cost)
            value = function(work, *arguments)
            _remember(work, store, key, value, work.times_cut_short > cuts_before)
        elif was_cut:
            work.cut_short()
    if work.kept is not None and not bulky:
        work.kept[key] = value, work.times_cut_short > cuts_before
    answer: T = value
    return answer


def adopt(work: Work, answers: Mapping[Hashable, tuple[Any, bool]], was_cut: bool) -> None:
    """Take over what another process computed for this work."""
    for key, (value, is_partial) in answers.items():
        _remember(work, cache.answers, key, value, is_partial)
    if was_cut:
        work.cut_short()


def _remember(work: Work, store: cache.ByteCache, key: Hashable, value: Any, was_cut: bool) -> None:
    if not was_cut:
        store.put(key, value)
    elif work.owner is not None:
        store.put(_own(work, key), value)


def _own(work: Work, key: Hashable) -> Hashable:
    return work.owner, work.asked, key
