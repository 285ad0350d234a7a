"""Starting the real server on a loopback port."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import psutil

COMMAND = [sys.executable, "-m", "gspa_core.cli"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.05)
    return value


def answers(url):
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=5).close()
    except OSError:
        return False
    return True


@contextmanager
def serving(directory, command=COMMAND, **environment):
    port = free_port()
    arguments = [*command, "--port", str(port), "--no-browser"]
    process = subprocess.Popen(arguments, cwd=directory, env=os.environ | environment)
    url = f"http://localhost:{port}"
    try:
        wait_until(
            lambda: process.poll() is not None or answers(f"{url}/_stcore/health"), "the server"
        )
        assert process.poll() is None, "the server stopped at once"
        yield url, process
    finally:
        process.terminate()
        try:
            process.wait(20)
        finally:
            process.kill()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
