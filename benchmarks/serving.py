"""Starting the real server on a loopback port and finding a browser, for benchmarks and tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import psutil

T = TypeVar("T")
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
COMMAND = [sys.executable, "-m", "gspa_core.cli"]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_until(condition: Callable[[], T], what: str, seconds: float = 90) -> T:
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.05)
    return value


def answers(url: str) -> bool:
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=5).close()
    except OSError:
        return False
    return True


@contextmanager
def serving(
    directory: str | Path, command: Sequence[str] = COMMAND, port: int = 0, **environment: str
) -> Iterator[tuple[str, subprocess.Popen[bytes]]]:
    port = port or free_port()
    arguments = [*command, "--port", str(port), "--no-browser"]
    process = subprocess.Popen(
        arguments, cwd=directory, env=os.environ | environment, stdout=subprocess.DEVNULL
    )
    url = f"http://localhost:{port}"
    health = "/".join(
        filter(None, [url, environment.get("STREAMLIT_SERVER_BASE_URL_PATH"), "_stcore/health"])
    )
    try:
        wait_until(lambda: process.poll() is not None or answers(health), "the server")
        assert process.poll() is None, "the server stopped at once"
        yield url, process
    finally:
        process.terminate()
        try:
            process.wait(20)
        finally:
            process.kill()


def has_ended(process: psutil.Process) -> bool:
    try:
        return bool(process.status() == psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return True


def find_chromium(playwrights_own: str) -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    paths = [*map(shutil.which, names), playwrights_own]
    return next((path for path in paths if path and Path(path).exists()), None)
