"""Where batches of tasks run: in this process, or on a Dask cluster. See `pool` for the third."""

from concurrent.futures import Future
from typing import Any, Protocol

from gspa_core.experiments.trials import Row, Task, run_tasks

CONNECT_SECONDS = 10


class WorkerLostError(Exception):
    """A worker died while it ran a batch."""


class Backend(Protocol):
    @property
    def capacity(self) -> int:
        """How many batches one run should keep submitted."""

    def submit(self, batch: list[Task]) -> Any:
        """A future of the batch's rows."""

    def rows(self, future: Any) -> list[Row]:
        """The rows of a finished future. Raises WorkerLostError."""

    def abandon(self, future: Any) -> None: ...

    def close(self) -> None: ...


class Serial:
    capacity = 1

    def submit(self, batch: list[Task]) -> Future[list[Row]]:
        future: Future[list[Row]] = Future()
        future.set_result(run_tasks(batch))
        return future

    def rows(self, future: Future[list[Row]]) -> list[Row]:
        return future.result()

    def abandon(self, future: Future[list[Row]]) -> None:
        """Nothing is ever in flight."""

    def close(self) -> None:
        """There are no workers to end."""


class Dask:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise ValueError("A scheduler needs Dask: pip install 'gspa-explorer[dask]'") from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ValueError(f"No Dask scheduler answered at {address}: {error}") from None

    @property
    def capacity(self) -> int:
        return 2 * max(1, sum(self._client.nthreads().values()))

    def submit(self, batch: list[Task]) -> Any:
        return self._client.submit(run_tasks, batch, pure=False)

    def rows(self, future: Any) -> list[Row]:
        from distributed import KilledWorker

        try:
            return list(future.result())
        except KilledWorker as error:
            raise WorkerLostError from error
        except Exception as error:
            raise OSError(f"The Dask cluster failed: {error!r}") from error

    def abandon(self, future: Any) -> None:
        future.cancel()

    def close(self) -> None:
        self._client.close()
