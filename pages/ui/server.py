"""The server's own routes, and what happens once, when it starts and stops."""

import gc
import os
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from threadpoolctl import threadpool_limits

from gspa_core.cli import BAD_INPUT
from pages.ui.compare.scene import HOME
from pages.ui.draw.scene import DRAW
from pages.ui.geometry.scene import GEOMETRY
from pages.ui.hosting.jobs import registry
from pages.ui.hosting.relief import relief
from pages.ui.lessons.scene import LESSON
from pages.ui.live.route import live_routes
from pages.ui.replay.scene import REPLAY
from pages.ui.signals.scene import SIGNALS

ROUTES = live_routes([HOME, REPLAY, GEOMETRY, SIGNALS, DRAW, LESSON])
OBJECTS_PER_COLLECTION = 10_000  # at Python's 700, collecting took an eighth of a busy server


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    try:
        registry.warm_up()
    except ValueError as error:  # a host's bad setting should not wait for the first visitor
        print(f"gspa-explorer: {error}", file=sys.stderr, flush=True)
        os._exit(BAD_INPUT)  # the server would bury an exception's message in a traceback
    gc.freeze()  # so that collections skip the libraries
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    with threadpool_limits(1):  # visitors are threads already, and BLAS pools fight them
        try:
            yield
        finally:
            registry.close()
            relief.close()
            gc.collect()  # frees the workers' semaphores, as SIGTERM skips the exit handlers
