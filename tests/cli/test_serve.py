import os
import socket
import subprocess
from types import SimpleNamespace

import psutil

from benchmarks.serving import COMMAND, free_port
from gspa_core.cli import main


def test_a_bad_limit_stops_the_server_with_one_message(tmp_path):
    arguments = [*COMMAND, "--port", str(free_port()), "--no-browser"]
    environment = os.environ | {"GSPA_WORKERS": "many"}
    ended = subprocess.run(
        arguments, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=90
    )
    assert (ended.returncode, "Traceback" in ended.stderr) == (2, False)
    assert "GSPA_WORKERS must be a whole number above 0, not 'many'" in ended.stderr


def test_serving_a_room_gives_streamlit_an_address_so_that_it_looks_none_up(monkeypatch):
    def interface(address):
        return [SimpleNamespace(family=socket.AF_INET, address=address)]

    interfaces = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.0.2.7"}
    monkeypatch.setattr(
        psutil, "net_if_addrs", lambda: {k: interface(v) for k, v in interfaces.items()}
    )
    monkeypatch.setattr(
        psutil, "net_if_stats", lambda: dict.fromkeys(interfaces, SimpleNamespace(isup=True))
    )
    flags = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda given, **_: flags.extend(given))
    assert main(["--host", "0.0.0.0", "--no-browser"]) == 0
    assert "--browser.serverAddress=192.0.2.7" in flags
