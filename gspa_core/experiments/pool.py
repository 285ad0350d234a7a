"""Worker processes on this machine, shared fairly between runs."""

import os
import queue
import signal
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

import psutil
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from gspa_core.experiments.backends import Errand, WorkerLostError, run_tasks
from gspa_core.experiments.trials import Row

POLL_SECONDS = 0.1
GRACE_SECONDS = 0.5  # an abandoned batch may finish in this time, which saves its worker
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
NICENESS = 15


class Pool:
    """Each worker is a loky executor of its own, fed by a thread from one queue.

    So a cancelled batch can be killed, and a dead worker replaced, without disturbing the others.
    Batches wait while those in flight would exceed `memory` bytes; one alone always runs.
    """

    is_broken = False  # a dead worker is replaced

    def __init__(self, workers: int, memory: float, low_priority: bool = False) -> None:
        self.capacity = workers + 1
        self._memory, self._low_priority = memory, low_priority
        self._in_flight = 0
        self._room = threading.Condition()
        self._turn = threading.Lock()  # held while waiting, so a large batch is not starved
        self._queue: queue.SimpleQueue[tuple[Sequence[Errand], Future[list[Row]]] | None]
        self._queue = queue.SimpleQueue()
        self._closed = threading.Event()
        self._threads = [threading.Thread(target=self._feed, daemon=True) for _ in range(workers)]
        for thread in self._threads:
            thread.start()

    def submit(self, batch: Sequence[Errand]) -> Future[list[Row]]:
        future: Future[list[Row]] = Future()  # stays pending as it runs, so cancel() always takes
        self._queue.put((batch, future))
        return future

    def rows(self, future: Future[list[Row]]) -> list[Row]:
        return future.result()

    def abandon(self, future: Future[list[Row]]) -> None:
        future.cancel()

    def close(self) -> None:
        self._closed.set()
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            thread.join()

    def _feed(self) -> None:
        worker = _Worker(self._low_priority)
        while (item := self._queue.get()) is not None:
            batch, future = item
            if future.cancelled() or self._closed.is_set():
                continue
            need = max((task.memory for task in batch), default=0)
            self._reserve(need)
            try:
                self._run(worker, batch, future)
            finally:
                with self._room:
                    self._in_flight -= need
                    self._room.notify_all()
        worker.kill()

    def _reserve(self, need: int) -> None:
        with self._turn, self._room:
            self._room.wait_for(
                lambda: not self._in_flight or self._in_flight + need <= self._memory
            )
            self._in_flight += need

    def _run(self, worker: "_Worker", batch: Sequence[Errand], future: Future[list[Row]]) -> None:
        outcome: list[Row] | Exception
        try:
            running = worker.submit(batch)
            while not wait([running], POLL_SECONDS).done:
                if self._closed.is_set() or future.cancelled():
                    if self._closed.is_set() or not wait([running], GRACE_SECONDS).done:
                        worker.kill()
                    return
            outcome = running.result()
        except Exception as error:
            worker.kill()
            outcome = WorkerLostError() if isinstance(error, BrokenProcessPool) else error
        if future.set_running_or_notify_cancel():
            if isinstance(outcome, Exception):
                future.set_exception(outcome)
            else:
                future.set_result(outcome)


class _Worker:
    """One process, started when it is first needed."""

    def __init__(self, low_priority: bool) -> None:
        self._low_priority = low_priority
        self._executor: Any = None

    def submit(self, batch: Sequence[Errand]) -> Any:
        self._executor = self._executor or ProcessPoolExecutor(
            1, initializer=start_worker, initargs=(os.getpid(), self._low_priority), env=ONE_THREAD
        )
        return self._executor.submit(run_tasks, batch)

    def kill(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None


def start_worker(parent: int, low_priority: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if low_priority:
        _lower_priority()
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _lower_priority() -> None:
    if psutil.WINDOWS:
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(NICENESS)


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot end its workers, so they watch it."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
