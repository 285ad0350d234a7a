"""A good support of every size, each started from its neighbour's."""

from contextlib import suppress

from gspa_core.basics.clock import OutOfTimeError
from gspa_core.solvers.exchange.neighbours import BlurredError, Exchange, Neighbours


def stepwise(exchange: Exchange, top: int) -> dict[int, Neighbours]:
    """Add the best column and swap, up to `top`. Then sweep back down, dropping the weakest.

    Sizes that AᵀA cannot settle, or that the time limit cuts off, are left out.
    """
    start = exchange.problem.start().support  # one or two columns, if there is a total
    best: dict[int, Neighbours] = {}

    def improved(s: int, here: Neighbours) -> bool:
        if s in best and here.squares >= best[s].squares - here.doubt:
            return False
        best[s] = here
        return True

    with suppress(OutOfTimeError):
        with suppress(BlurredError):
            for s in range(1 if start.size == 0 else 2, top + 1):
                best[s] = exchange.settle(best[s - 1].support if best else start, s)
        sizes, gained = sorted(best), set()
        for s in reversed(sizes[:-1]):
            above = best[s + 1]
            with suppress(BlurredError):
                fewer = above.without_weakest() if above.support.size > s else above.support
                if improved(s, exchange.settle(fewer, s)):
                    gained.add(s)
        for s in sizes[1:]:
            with suppress(BlurredError):
                if s - 1 in gained and improved(s, exchange.settle(best[s - 1].support, s)):
                    gained.add(s)
    return best
