"""`gspa-explorer solve`: a user's files in, a sparse model out."""

import argparse
import json
import sys
import textwrap
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gspa_core import StopReason, solve
from gspa_core.basics.arrays import Vector
from gspa_core.model_selection import cross_validate, s_for_noise, solve_path, usual_sizes
from gspa_core.solvers import SOLVERS

if TYPE_CHECKING:
    from gspa_core.files.reading import Dataset

_COLUMN_OPTIONS = {
    "target": "the column that is b; several give several right-hand sides",
    "columns": "use only these columns for A",
    "exclude": "leave these columns out",
    "categorical": "code these columns as categories, even if they hold numbers",
}


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "solve",
        help="solve a problem from your own files",
        epilog="A COLUMN is a name, a number from 0, a range such as 3:10, or a list with commas.",
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a table or arrays: CSV, Excel, .mat and more")
    add("b_file", type=Path, nargs="?", metavar="B_FILE", help="b, if it is not in FILE")
    add("-s", required=True, type=_size, metavar="K", help="the most nonzeros, or auto")
    add("--solver", choices=SOLVERS, default="gspa+", metavar="NAME", help=", ".join(SOLVERS))
    add("--nonnegative", action="store_true", help="require x ≥ 0")
    add("--intercept", action="store_true", help="fit a free offset too")
    add("--scale-columns", action="store_true", help="work on unit columns, as gspa+ always does")
    add("--max-s", type=int, metavar="K", help="with -s auto, the largest s to try (default: 12)")
    add("--noise-std", type=float, metavar="SIZE", help="with -s auto, go by this noise level")
    add("--json", action="store_true", help="print one JSON object")
    add("--out", type=Path, metavar="FILE.csv", help="save the coefficients as CSV too")

    add = parser.add_argument_group("reading").add_argument
    for name, meaning in _COLUMN_OPTIONS.items():
        add(f"--{name}", action="append", metavar="COLUMN", help=meaning)
    each = "each gives every level of a category a column, the first included"
    add("--categories", choices=("baseline", "each"), default="baseline", help=each)
    add("--variable", metavar="NAME", help="the variable or sheet that holds A")
    add("--b-variable", metavar="NAME", help="the variable or sheet that holds b")
    add("--transpose", action="store_true", help="FILE has a measurement in each column")
    add("--missing", action="append", metavar="WORD", help="a word or number that means missing")
    add("--header", action=argparse.BooleanOptionalAction, help="whether FILE has a row of names")
    for prefix, file in (("", "FILE"), ("b-", "b's file or sheet")):
        add(f"--{prefix}skip-rows", type=int, metavar="K", help=f"skip the first K rows of {file}")
        add(f"--{prefix}header-rows", type=int, metavar="K", help=f"{file} has K rows of header")
    add("--delimiter", metavar="NAME", help="comma, semicolon, tab, bar or space")
    add("--decimal", metavar="NAME", help="point or comma")
    add("--encoding", metavar="NAME", help="such as cp1251")
    parser.set_defaults(run=_run)


def _size(text: str) -> int | None:
    try:
        return None if text == "auto" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a whole number or auto, not {text!r}") from None


def _run(options: argparse.Namespace) -> int:
    from gspa_core.files import answers  # the readers take a while to load

    if options.s is not None and (options.max_s, options.noise_std) != (None, None):
        raise ValueError("--max-s and --noise-std apply only with -s auto.")
    inputs = [path for path in (options.file, options.b_file) if path and path.exists()]
    if options.out and options.out.exists() and any(map(options.out.samefile, inputs)):
        raise ValueError(f"--out would overwrite {options.out}, which is being read.")
    data = _read(options)
    how = {
        name: getattr(options, name)
        for name in ("solver", "nonnegative", "intercept", "scale_columns")
    }
    records: list[dict[str, Any]] = []
    for target, b in zip(data.targets, data.B.T, strict=True):
        if len(data.targets) > 1:
            print(f"target {len(records) + 1} of {len(data.targets)}", file=sys.stderr)
        s, notices = (options.s, []) if options.s is not None else _choose_s(data, b, options, how)
        result = solve(data.A, b, s, **how)
        notices += filter(None, [answers.look_alike_warning(data, result, options.intercept)])
        records.append(answers.answer_record(data, target, s, result, notices))
    if options.json:
        whole = records[0] if len(records) == 1 else {"answers": records, "notices": []}
        print(json.dumps(whole | {"notices": [*data.notices, *whole["notices"]]}, indent=2))
    else:
        print("\n\n".join([*map(_as_text, records), _notes(data.notices)]).rstrip())
    if options.out:
        options.out.write_bytes(answers.coefficients_csv(records))
    return 0


def _read(options: argparse.Namespace) -> "Dataset":
    from gspa_core.files.reading import read_problem
    from gspa_core.files.reading.model import ChoiceNeededError, Choices

    choices = {each.name: getattr(options, each.name) for each in fields(Choices)}
    try:
        return read_problem(options.file, options.b_file, **choices)
    except ChoiceNeededError as error:
        raise ValueError(f"{error} See --{error.option.replace('_', '-')}.") from None


def _choose_s(
    data: "Dataset", b: Vector, options: argparse.Namespace, how: dict[str, Any]
) -> tuple[int, list[str]]:
    sizes = usual_sizes(b.size, len(data.names), options.max_s)
    print(f"trying s up to {sizes[-1]}", file=sys.stderr)
    if options.noise_std is None:
        s = cross_validate(data.A, b, sizes, **how).chosen_s
        notice = f"Five-fold cross-validation chose s = {s}."
        if s == sizes[-1] < data.A.shape[1]:
            notice += " It is the largest that was tried; see --max-s."
        return s, [notice]
    path = solve_path(data.A, b, sizes, **how)
    enough = s_for_noise(path, options.noise_std, b.size, intercept=options.intercept)
    if enough is None:
        raise ValueError(f"No s up to {sizes[-1]} fits b to within that noise. See --max-s.")
    return enough, [f"s = {enough} is the smallest that fits b to within the noise."]


def _as_text(record: dict[str, Any]) -> str:
    terms = list(zip(record["names"], record["coefficients"], strict=True))
    if record["intercept"]:
        terms.append(("(intercept)", record["intercept"]))
    width = max((len(name) for name, _ in terms), default=0)
    lines = [f"{record['target']}, by {SOLVERS[record['solver']].label} with s = {record['s']}:"]
    lines += [f"  {name:<{width}}  {value:> 12.6g}" for name, value in terms]
    lines.append(
        f"‖Ax − b‖ = {record['residual_norm']:.6g}. {StopReason(record['stop_reason']).message}"
    )
    lines += [
        f"Almost as good ({each['residual_norm']:.6g}): {', '.join(each['names'])}"
        for each in record["alternatives"]
    ]
    # A column's name must not steer the terminal.
    shown = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return "\n".join([*shown, _notes(record["notices"])]).rstrip()


def _notes(notices: Any) -> str:
    return "\n".join(
        textwrap.fill(f"Note: {each}", 100, subsequent_indent="  ") for each in notices
    )
