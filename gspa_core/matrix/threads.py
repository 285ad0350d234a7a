"""One BLAS thread for small problems, where waking a second costs more than it saves.

The setting belongs to the whole process, and threadpoolctl obeys only the thread that changed it.
"""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext

from threadpoolctl import ThreadpoolController

SMALL_PRODUCT = 1_500_000  # multiply-adds

_BLAS = ThreadpoolController().select(user_api="blas")  # too slow to ask for each time
_CHANGING = threading.Lock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Whoever finds several threads sets the limit, and is the only one to lift it."""
    limit = ExitStack()
    with _CHANGING:
        if any(library.num_threads != 1 for library in _BLAS.lib_controllers):
            limit.enter_context(_BLAS.limit(limits=1))
    try:
        yield
    finally:
        with _CHANGING:
            limit.close()


def blas_threads_for(product_cost: float) -> AbstractContextManager[None]:
    """One thread for a small problem, unless the program has threads of its own to disturb."""
    return one_blas_thread() if product_cost <= SMALL_PRODUCT and _is_alone() else nullcontext()


def _is_alone() -> bool:
    # A notebook's kernel keeps daemon threads, which do no arithmetic.
    working = [thread for thread in threading.enumerate() if not thread.daemon]
    return working == [threading.current_thread()]
