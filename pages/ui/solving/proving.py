"""A visitor's proof, which runs beside their page and waits its turn like any large run."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

from gspa_core import Result, Step, solve
from pages.ui.hosting.belongings import belongings
from pages.ui.hosting.compute import Work
from pages.ui.hosting.cost import NONZERO_BYTES, STEP_BYTES, Cost
from pages.ui.kit.navigation import Place

# A, b, s and the options of `solve`.
Question: TypeAlias = Callable[[Work], tuple[Any, Any, int, dict[str, Any]]]
MOST_STEPS = 1_000_000  # the time limit ends a proof first
MOST_KEPT = 400  # steps; then every other one goes


class _CancelledError(Exception):
    pass


class Proving:
    def __init__(self, owner: str, slot: Hashable, place: Place) -> None:
        self._owner, self._slot, self.place = owner, slot, place
        self.steps: list[Step] = []
        self.result: Result | None = None
        self.error: str | None = None
        self.waiting = ""
        self.running = True
        self.cancelled = ""  # why, in words

    @classmethod
    def start(cls, owner: str, slot: Hashable, place: Place, question: Question) -> None:
        """This ends any other proof of the same visitor."""
        for other in belongings.of(owner).values():
            if isinstance(other, Proving):
                other.cancel("Stopped for your next proof")
        proving = cls(owner, slot, place)
        size = MOST_KEPT * (STEP_BYTES + 20 * NONZERO_BYTES)
        belongings.keep(owner, slot, proving, size, f"the proof “{place.label}”")
        threading.Thread(target=proving._run, args=(question,), daemon=True).start()

    def cancel(self, why: str = "Cancelled") -> None:
        self.cancelled = self.cancelled or why

    def _is_unwanted(self) -> bool:
        return bool(self.cancelled) or belongings.get(self._owner, self._slot) is not self

    def _run(self, question: Question) -> None:
        try:
            with Work(asked=True, on_progress=self._while_waiting) as work:
                work.begin(Cost())
                A, b, s, options = question(work)
                self.waiting = ""
                limits: dict[str, Any] = {"time_limit": work.solve_seconds, "max_iter": MOST_STEPS}
                self.result = solve(
                    A, b, s, solver="bnb", callback=self._note, record="none", **options | limits
                )
        except _CancelledError:
            self.error = f"{self.cancelled}, before it began."
        except (ValueError, MemoryError) as error:
            self.error = str(error) or "The server ran out of memory."
        finally:
            self.running = False

    def _while_waiting(self, _fraction: float, text: str) -> None:
        self.waiting = text
        if self._is_unwanted():
            raise _CancelledError

    def _note(self, step: Step) -> bool:
        earlier = self.steps if step.nodes else []  # the picture begins where the tree does
        if len(earlier) >= MOST_KEPT:
            earlier = earlier[::2]
        self.steps = [*earlier, step]
        return self._is_unwanted()
