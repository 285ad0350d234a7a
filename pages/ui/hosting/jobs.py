"""Experiments that run in the background, outliving the page run that started them."""

import math
import os
import threading
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from gspa_core.experiments import Plan, Results
from gspa_core.experiments.backends import Backend, Dask
from gspa_core.experiments.pool import Pool
from gspa_core.experiments.runner import Progress, execute
from gspa_core.experiments.schedule import Schedule
from gspa_core.experiments.trials import Row
from pages.ui.hosting.belongings import belongings
from pages.ui.hosting.cost import Cost, cost_of_solving
from pages.ui.hosting.limits import limits, size_refusal

ROW_BYTES = 2000  # with room for a curve
MOST_UNASKED = 6  # finished experiments kept for one visitor
TICKET_ROWS = 100  # what a ticket and its plan weigh


class Job:
    """One plan on its way through the workers. It pauses after `seconds`."""

    def __init__(
        self, plan: Plan, rows: Sequence[Row], backend: Backend, common: bool, seconds: float
    ) -> None:
        self._pause_at, self.paused = time.monotonic() + seconds, False
        self.plan, self.rows, self.common = plan, list(rows), common
        schedule = Schedule(plan, rows, limits().large_solve_seconds)
        self.progress = Progress(schedule.done, schedule.total, schedule.fraction, None)
        self.error: str | None = None
        self.stop = threading.Event()
        self.thread = threading.Thread(target=self._run, args=(schedule, backend), daemon=True)
        self.thread.start()

    def _run(self, schedule: Schedule, backend: Backend) -> None:
        try:
            with closing(execute(schedule, backend)) as arriving:
                for rows, self.progress in arriving:
                    self.rows.extend(rows)
                    unfinished = self.progress.fraction < 1 - 1e-9
                    self.paused = unfinished and time.monotonic() > self._pause_at
                    if self.paused or self.stop.is_set():
                        return
        except Exception as error:  # there is no caller to raise it to
            self.error = str(error) or type(error).__name__


@dataclass
class Ticket:
    """One visitor's hold on a job."""

    job: Job
    place: Any  # the page and settings that show it, with a `label`
    automatic_in: str | None  # the tab in which it started unasked; it then pauses, and gives way
    cancelled_at: int | None = None  # rows
    gave_way: bool = False

    @property
    def automatic(self) -> bool:
        return self.automatic_in is not None

    @property
    def label(self) -> str:
        return f"the experiment “{self.place.label}”"

    @property
    def running(self) -> bool:
        return self.cancelled_at is None and self.job.thread.is_alive()

    @property
    def ended_early(self) -> bool:
        return bool(self.job.error or self.job.paused or self.cancelled_at is not None)

    @property
    def results(self) -> Results:
        return Results(self.job.plan, self.job.rows[: self.cancelled_at])


class Registry:
    """Each visitor has a ticket for each of their recent experiments.

    Jobs are private, except the `common` ones that pages open on: a class that arrives together
    shares one run of those, and it goes on for as long as anyone holds it.
    """

    def __init__(self) -> None:
        self._tickets: dict[tuple[str, str], Ticket] = {}  # by visitor and plan, oldest first
        self._lock = threading.RLock()
        self._backend: Backend | None = None

    def ticket(self, visitor: str, plan: Plan) -> Ticket | None:
        return self._tickets.get((visitor, plan.to_json()))

    def of(self, visitor: str) -> list[Ticket]:
        """The newest first."""
        with self._lock:
            return [each for key, each in reversed(self._tickets.items()) if key[0] == visitor]

    def start(
        self,
        visitor: str,
        plan: Plan,
        place: Any,
        automatic_in: str | None = None,
        common: bool = False,
    ) -> Ticket:
        """Start `plan`, or resume it. Raises ValueError where the host's limits forbid it."""
        _require_allowed(plan)
        key = visitor, plan.to_json()
        with self._lock:
            last = self._tickets.get(key)
            if last and last.running:
                return last
            job = self._common_job(plan) if common else None
            if job is None:
                self._require_room(visitor)
                seconds = limits().live_seconds if automatic_in and not common else math.inf
                job = Job(plan, last.results.rows if last else [], self._workers(), common, seconds)
            self._tickets.pop(key, None)
            ticket = self._tickets[key] = Ticket(job, place, automatic_in)
            self._forget_oldest(visitor)
            return ticket

    def give_way(self, visitor: str, tab: str, to: Plan) -> None:
        """Stop what this tab started unasked and no longer shows."""
        for ticket in self.of(visitor):
            if ticket.running and ticket.automatic_in == tab and not ticket.job.plan.same_as(to):
                ticket.gave_way = True
                self.cancel(ticket)

    def discard(self, visitor: str, ticket: Ticket) -> None:
        with self._lock:
            self.cancel(ticket)
            self._tickets.pop((visitor, ticket.job.plan.to_json()), None)

    def cancel(self, ticket: Ticket) -> None:
        with self._lock:
            if ticket.running:
                ticket.cancelled_at = len(ticket.job.rows)
                if ticket.job not in self._running_jobs():
                    ticket.job.stop.set()

    def warm_up(self) -> None:
        """Start the workers, so that the first experiment does not wait for them to load."""
        with self._lock:
            for _ in range(min(limits().workers, 2)):
                self._workers().submit([])

    def close(self) -> None:
        with self._lock:
            jobs = {ticket.job for ticket in self._tickets.values()}
            for job in jobs:
                job.stop.set()
            for job in jobs:
                job.thread.join()
            if self._backend is not None:
                self._backend.close()
            self._tickets, self._backend = {}, None

    def _running_jobs(self) -> set[Job]:
        return {ticket.job for ticket in self._tickets.values() if ticket.running}

    def _common_job(self, plan: Plan) -> Job | None:
        jobs = (ticket.job for ticket in self._tickets.values())
        sound = (job for job in jobs if job.common and not (job.stop.is_set() or job.error))
        return next((job for job in sound if job.plan.same_as(plan)), None)

    def _require_room(self, visitor: str) -> None:
        own = sum(each.running and not each.job.common for each in self.of(visitor))
        if own >= limits().jobs_per_visitor:
            raise ValueError(
                f"You have as many experiments running as this app allows ({own}). Wait for one "
                "to finish, or discard it under “Recent runs”."
            )
        if len(self._running_jobs()) >= limits().max_jobs:
            raise ValueError("The app is running as many experiments as it can. Try again soon.")

    def _workers(self) -> Backend:
        if self._backend is not None and self._backend.is_broken:
            self._backend.close()
            self._backend = None
        if self._backend is None:
            address, memory = os.environ.get("GSPA_SCHEDULER"), limits().worker_memory_mb * 2**20
            self._backend = Dask(address) if address else Pool(limits().workers, memory, True)
        return self._backend

    def _forget_oldest(self, visitor: str) -> None:
        """What started unasked would start again by itself, so it goes first, and in silence."""
        unasked = [each for each in self.of(visitor) if each.automatic and not each.running]
        for ticket in unasked[MOST_UNASKED:]:
            self.discard(visitor, ticket)
        room, counted = limits().cache_mb * 2**20 // (4 * ROW_BYTES), set()
        newest_first = list(reversed(self._tickets.items()))
        for key, ticket in sorted(newest_first, key=lambda item: item[1].automatic):
            room -= TICKET_ROWS + (0 if ticket.job in counted else len(ticket.job.rows))
            counted.add(ticket.job)
            if room < 0 and not ticket.running:
                del self._tickets[key]
                if not ticket.automatic:
                    belongings.tell_of_loss(key[0], ticket.label)


def cost_of_a_first_look(plan: Plan) -> Cost:
    """One trial in each cell. A plan for which that is small starts unasked."""
    total = Cost()
    for cell in plan.expanded:
        scenario = cell.scenario
        entries = scenario.problem.M * scenario.problem.N
        total += cost_of_solving(entries, scenario.s, cell.solvers, scenario.max_iter, False)
    return total


def _require_allowed(plan: Plan) -> None:
    for cell in plan.expanded:
        if refusal := size_refusal(cell.scenario.problem.N, cell.scenario.problem.M):
            raise ValueError(refusal)
    if plan.most_solves > limits().max_job_solves:
        raise ValueError(
            f"This plan needs up to {plan.most_solves:,} solves, and this app allows "
            f"{limits().max_job_solves:,}. Download the plan and run it with gspa-explorer sweep."
        )


registry = Registry()
