"""What happens once, when the server starts and stops."""

import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from threadpoolctl import threadpool_limits

from pages.ui.jobs import registry
from pages.ui.limits import limits


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    limits()  # a bad setting should stop the server now, and not greet its first visitor
    import pages.ui.comparison_views  # noqa: F401  (loads the libraries before anyone waits)

    registry.warm_up()
    gc.freeze()  # so that collections skip the libraries
    with threadpool_limits(1):  # visitors are threads already, and BLAS pools fight them
        try:
            yield
        finally:
            registry.close()
            gc.collect()  # frees the workers' semaphores, as SIGTERM skips the exit handlers
