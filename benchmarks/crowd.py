"""Many visitors on one server, which this starts on loopback.

Each sends the very message that Chromium sent for a press of "New problem", widget states and all.
"""

import asyncio
import http.client
import random
import tempfile
import time
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, contextmanager
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from benchmarks.measuring import Rows
from benchmarks.serving import COMMAND, QUIET_BROWSER, find_chromium, serving

CROWDS, CHANGES, EVERY_SECONDS = (30, 40, 60, 100), 10, 3.0
DRAGGERS, DRAG_SECONDS = 10, 10
RERUNS, SOAK_CACHE_MB = 2000, 128
PATIENCE = 120
SWEEP = "N=400&steps=12&trials=40"


class _Visitor:
    def __init__(self, socket: Any, page: str, query: str) -> None:
        self._socket, self._page, self._query = socket, page, query
        self.buttons: dict[str, str] = {}  # ids by label

    async def rerun(self, recorded: bytes = b"", press: str | None = None) -> float:
        """The seconds until the page is complete."""
        request = BackMsg.FromString(recorded)
        request.rerun_script.page_name = self._page
        request.rerun_script.query_string = self._query
        if press:
            request.rerun_script.widget_states.widgets.add(
                id=self.buttons[press], trigger_value=True
            )
        start = time.perf_counter()
        await self._socket.send(request.SerializeToString())
        self.buttons.clear()
        async with asyncio.timeout(PATIENCE):
            while not self._is_last(ForwardMsg.FromString(await self._socket.recv())):
                pass
        return time.perf_counter() - start

    async def new_problem(self, recorded: bytes) -> float:
        before, seconds = self._query, await self.rerun(recorded)
        assert self._query != before, "the recorded press changed nothing"
        return seconds

    def _is_last(self, message: Any) -> bool:
        element = message.delta.new_element
        assert not element.HasField("exception"), element.exception.message
        self.buttons[element.button.label] = element.button.id
        if message.HasField("page_info_changed"):
            self._query = message.page_info_changed.query_string
        finished = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
        return bool(message.WhichOneof("type") == "script_finished" and finished)


@asynccontextmanager
async def _visiting(url: str, page: str = "", query: str = "") -> AsyncIterator[_Visitor]:
    address = f"{url.replace('http', 'ws')}/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, open_timeout=PATIENCE) as socket:
        visitor = _Visitor(socket, page, query)
        await visitor.rerun()
        yield visitor


@contextmanager
def _server(**environment: str) -> Iterator[tuple[str, psutil.Process, bytes]]:
    """A fresh server, and what Chromium sends to it for a press of "New problem"."""
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(folder, COMMAND, 0, **environment) as (url, process),
    ):
        with sync_playwright() as playwright:
            path = find_chromium(playwright.chromium.executable_path)
            page = playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER).new_page()
            sent: list[Any] = []
            page.on("websocket", lambda socket: socket.on("framesent", lambda m: sent.append(m)))
            page.goto(url)
            page.get_by_role("table").wait_for()
            page.get_by_role("button", name="New problem").click()
            page.wait_for_url("**seed=*")
        presses = [each for each in sent if BackMsg.FromString(each).HasField("rerun_script")]
        yield url, psutil.Process(process.pid), presses[-1]


def _megabytes(server: psutil.Process) -> str:
    return f"{server.memory_info().rss / 2**20:.0f} MB"


def crowd() -> Rows:
    """Visitors on the home page each ask for a new problem every 3 s, while a map is run."""
    rows = []
    for count in CROWDS:
        with _server() as (url, server, press):
            seconds = asyncio.run(_crowd(url, count, press))
            median, slow = (f"{each:.2f} s" for each in np.percentile(seconds, (50, 95)))
            row = {"Visitors": str(count), "Median": median, "95th percentile": slow}
            rows.append(row | {"Server's memory": _megabytes(server)})
    return rows


async def _crowd(url: str, count: int, press: bytes) -> list[float]:
    seconds, rng, seated = [], random.Random(0), asyncio.Barrier(count)

    async def student() -> None:
        async with _visiting(url) as visitor:
            await seated.wait()
            start = time.monotonic() + rng.uniform(0, EVERY_SECONDS)
            for change in range(CHANGES):  # each draws a seed at random, so no cache helps
                due = start + (change + rng.uniform(0, 0.6)) * EVERY_SECONDS
                await asyncio.sleep(due - time.monotonic())
                seconds.append(await visitor.new_problem(press))

    async with _visiting(url, "phase-transition", SWEEP) as researcher:
        await researcher.rerun(press="Run")
        await asyncio.gather(*(student() for _ in range(count)))
        await researcher.rerun()
        assert "Cancel" in researcher.buttons, "the map ended before the visitors did"
    return seconds


def draggers() -> Rows:
    """Ten people drag s at once for 10 s, each on a problem of their own."""

    def rate(url: str, seed: int) -> float:
        connection, count = http.client.HTTPConnection(url.removeprefix("http://")), 0
        end = time.monotonic() + DRAG_SECONDS
        while time.monotonic() < end:
            s, lap = 20 + 3 * (count % 30), count // 30
            connection.request("GET", f"/_live/scene/home?s={s + lap}&seed={seed}")
            assert b"timeline" in connection.getresponse().read()
            count += 1
        connection.close()
        return count / DRAG_SECONDS

    with _server() as (url, _, _), ThreadPoolExecutor(DRAGGERS) as people:
        rates = list(people.map(lambda seed: rate(url, seed), range(1, DRAGGERS + 1)))
    return [{"Pictures a second, slowest": f"{min(rates):.1f}", "Fastest": f"{max(rates):.1f}"}]


def soak() -> Rows:
    """The server's memory over 2,000 reruns, each on a new problem, with GSPA_CACHE_MB=128."""

    async def watch(url: str, server: psutil.Process, press: bytes) -> dict[str, str]:
        row = {}
        for visit in range(1, 11):
            async with _visiting(url) as visitor:
                for _ in range(RERUNS // 10):
                    await visitor.new_problem(press)
            if visit % 2 == 0 or visit == 1:
                row[f"After {visit * RERUNS // 10:,}"] = _megabytes(server)
        return row

    with _server(GSPA_CACHE_MB=str(SOAK_CACHE_MB)) as served:
        return [asyncio.run(watch(*served))]
