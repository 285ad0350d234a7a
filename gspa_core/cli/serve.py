"""`gspa-explorer` with no command: serve the app."""

import argparse
import os
from contextlib import suppress
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="localhost", help="listen here (default: localhost)")
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", dest="app_scheduler", help="run the app's jobs on Dask"
    )
    parser.set_defaults(run=run)


def app_script() -> Path:
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "_app" / "app.py"
    return in_wheel if in_wheel.exists() else package.parent / "app.py"


def run(options: argparse.Namespace) -> int:
    from click import Abort
    from streamlit.web.cli import main as streamlit

    if options.port is not None and not 0 < options.port < 65536:
        raise ValueError(f"--port must be between 1 and 65535, not {options.port}.")
    if options.app_scheduler:
        os.environ["GSPA_SCHEDULER"] = options.app_scheduler
    flags = [f"--server.address={options.host}", f"--server.headless={options.no_browser}"]
    flags += [] if options.port is None else [f"--server.port={options.port}"]
    with suppress(Abort):  # Ctrl-C is how a server is meant to end
        streamlit(["run", str(app_script()), *flags], standalone_mode=False)
    return 0
