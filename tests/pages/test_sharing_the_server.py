import threading

import numpy as np
import pytest

from pages.ui.hosting.cache import ByteCache
from pages.ui.hosting.limits import limits
from pages.ui.hosting.turns import Turns
from pages.ui.kit.work import working


def test_a_cache_is_bounded_in_bytes_and_drops_the_oldest():
    cache = ByteCache(1_000_000)
    for key in range(50):
        cache.get(key, lambda: {"nested": [np.zeros(10_000)]})
    assert 900_000 < cache.bytes_held <= 1_000_000
    assert (0 in cache, 49 in cache) == (False, True)
    assert cache.get("huge", lambda: np.zeros(10**6)).size == 10**6
    assert ("huge" in cache, 49 in cache) == (False, True)


def test_large_work_waits_its_turn_and_small_work_does_not():
    started = threading.Event()

    def second_visitor():
        with working(large=True) as work:
            work.begin("second")
            started.set()

    with working(large=True) as first:
        first.begin("first")
        threading.Thread(target=second_visitor).start()
        with working() as small:
            small.begin("small")
        assert not started.wait(0.3)
    assert started.wait(30)


@pytest.mark.parametrize("value", ["lots", "0", "-3", "1.5"])
def test_a_bad_limit_names_its_variable(host, value):
    host(max_n=value)
    with pytest.raises(ValueError, match="GSPA_MAX_N must be a whole number"):
        limits()


def test_runs_take_turns_but_a_slow_one_holds_nobody_up():
    def visit(turns, name):
        with turns.take(), turns.take():
            order.append(name)

    for seconds, expected in [(1000, ["first", "second"]), (0.01, ["second", "first"])]:
        turns, order = Turns(seconds), []
        second = threading.Thread(target=visit, args=(turns, "second"))
        with turns.take():
            second.start()
            second.join(0.2 if seconds > 1 else 60)
            order.append("first")
        second.join()
        assert order == expected
