"""The `gspa-explorer` command: arguments to library calls."""

import argparse
import io
import sys
from collections.abc import Sequence

from gspa_core import __version__
from gspa_core.cli import experiments, serve, solve

BAD_INPUT, INTERRUPTED = 2, 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gspa-explorer",
        description="Sparse recovery with GSPA. With no command, serve the app.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    serve.add_arguments(parser)
    commands = parser.add_subparsers(title="commands")
    solve.add_command(commands)
    experiments.add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe may not hold ‖ or α
            stream.reconfigure(errors="replace")
    options = build_parser().parse_args(arguments)
    try:
        return int(options.run(options))
    except (ValueError, OSError) as error:
        print(f"gspa-explorer: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("\ngspa-explorer: interrupted.", file=sys.stderr)
        return INTERRUPTED
