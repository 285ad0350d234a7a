"""Many visitors on one server, which this starts on loopback. They speak Streamlit's protocol."""

import asyncio
import random
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from benchmarks.measuring import Rows
from benchmarks.serving import serving

VISITORS, CHANGES, EVERY_SECONDS = 30, 15, 3.0
RERUNS, SOAK_CACHE_MB = 2000, 128
PATIENCE = 60
SWEEP = "N=400&steps=12&trials=40"


class _Visitor:
    def __init__(self, socket: Any, page: str, query: str) -> None:
        self._socket, self._page, self._query = socket, page, query
        self.widgets: dict[str, str] = {}  # ids by label

    async def rerun(self, label: str | None = None, **value: Any) -> float:
        """Change one widget, and return the seconds until the page is complete."""
        request = BackMsg()
        request.rerun_script.page_name = self._page
        request.rerun_script.query_string = self._query
        if label:
            request.rerun_script.widget_states.widgets.add(id=self.widgets[label], **value)
        start = time.perf_counter()
        await self._socket.send(request.SerializeToString())
        self.widgets.clear()
        async with asyncio.timeout(PATIENCE):
            while not self._is_last(ForwardMsg.FromString(await self._socket.recv())):
                pass
        return time.perf_counter() - start

    def _is_last(self, message: Any) -> bool:
        element = message.delta.new_element
        assert not element.HasField("exception"), element.exception.message
        for widget in (element.number_input, element.button):
            self.widgets[widget.label] = widget.id
        if message.HasField("page_info_changed"):
            self._query = message.page_info_changed.query_string
        finished = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
        return bool(message.WhichOneof("type") == "script_finished" and finished)


@asynccontextmanager
async def _visiting(url: str, page: str = "", query: str = "") -> AsyncIterator[_Visitor]:
    address = f"{url.replace('http', 'ws')}/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, compression=None) as socket:
        visitor = _Visitor(socket, page, query)
        await visitor.rerun()
        yield visitor


def crowd() -> Rows:
    """30 visitors on the home page each ask for a new problem every 3 s, while a map is run."""
    with tempfile.TemporaryDirectory() as folder, serving(folder) as (url, _):
        seconds = asyncio.run(_crowd(url))
    median, slow = np.percentile(seconds, (50, 95))
    return [
        {
            "Changes": str(len(seconds)),
            "Median": f"{median:.2f} s",
            "95th percentile": f"{slow:.2f} s",
        }
    ]


async def _crowd(url: str) -> list[float]:
    seconds, rng = [], random.Random(0)

    async def student(number: int) -> None:
        await asyncio.sleep(rng.uniform(0, EVERY_SECONDS))
        async with _visiting(url) as visitor:
            start = time.monotonic()
            for change in range(1, CHANGES + 1):  # every seed is new, so no cache helps
                due = start + (change + rng.uniform(-0.3, 0.3)) * EVERY_SECONDS
                await asyncio.sleep(due - time.monotonic())
                seconds.append(await visitor.rerun("Seed", double_value=1000 * number + change))

    async with _visiting(url, "phase-transition", SWEEP) as researcher:
        await researcher.rerun("Run", trigger_value=True)
        await asyncio.gather(*map(student, range(VISITORS)))
        await researcher.rerun()
        assert "Cancel" in researcher.widgets, "the map ended before the visitors did"
    return seconds


def soak() -> Rows:
    """The server's memory over 2,000 reruns, each on a new problem, with GSPA_CACHE_MB=128."""

    async def watch(url: str, server: psutil.Process) -> dict[str, str]:
        row = {}
        for visit in range(1, 11):
            async with _visiting(url) as visitor:
                for change in range(RERUNS // 10):
                    await visitor.rerun("Seed", double_value=1000 * visit + change)
            if visit % 2 == 0 or visit == 1:
                row[f"After {visit * RERUNS // 10:,}"] = (
                    f"{server.memory_info().rss / 2**20:.0f} MB"
                )
        return row

    limit = {"GSPA_CACHE_MB": str(SOAK_CACHE_MB)}
    with tempfile.TemporaryDirectory() as folder, serving(folder, **limit) as (url, process):
        return [asyncio.run(watch(url, psutil.Process(process.pid)))]
