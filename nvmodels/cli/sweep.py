"""`nvmodels sweep`: a problem file over a grid of parameters."""

import argparse
import json
import math
import sys
import tomllib
from typing import Any

import numpy as np

import nvmodels as nv
from nvmodels import checks
from nvmodels.cli.parallel_flags import add_parallel_flags, parallel_options
from nvmodels.display import plain
from nvmodels.errors import InputError, SolverError
from nvmodels.files.tables import write_text
from nvmodels.limits import within_limit
from nvmodels.studies.journal import journal_path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a TOML problem file")
    parser.add_argument(
        "--vary",
        required=True,
        nargs="+",
        action="extend",
        metavar="NAME=VALUES",
        help="a parameter and its values: a list such as cost=2,4,6, or FIRST:LAST:COUNT such as std=10:50:5",
    )
    parser.add_argument("--output", "-o", metavar="FILE", help="a .csv, .tsv or .xlsx file (default: print CSV)")
    parser.add_argument("--resume", action="store_true", help="go on from the rows that an interrupted run kept")
    parser.add_argument("--json", action="store_true", help="print the rows as JSON")
    parser.add_argument("--encoding", help="the file's text encoding, if it cannot be told from the file")
    add_parallel_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    over = dict(map(_axis, arguments.vary))
    if len(over) < len(arguments.vary):
        raise InputError("--vary names a parameter twice: give all its values in one list")
    options = {name: getattr(arguments, name) for name in ("output", "resume", "encoding")}
    try:
        frame = nv.sweep(arguments.file, over, **options, **parallel_options(arguments))
    except KeyboardInterrupt as stop:
        if arguments.output is None and hasattr(stop, "rows"):
            _print(stop.rows, arguments.json)
        elif arguments.output is not None and (kept := journal_path(arguments.output)).exists():
            print(f"the finished rows are kept in {kept}: go on with --resume", file=sys.stderr)
        raise
    if arguments.json or arguments.output is None:
        _print(frame, arguments.json)
    failed = frame[frame["status"] != "solved"]
    if len(failed) == len(frame):
        kind = SolverError if (failed["status"] == "uncertified").all() else InputError
        raise kind(f"no point was solved; at the first, {failed['error'].iloc[0]}")
    if len(failed):
        count = math.prod(map(len, over.values()))
        print(f"{len(failed):,} of {count:,} points failed: the column error says why", file=sys.stderr)


def _print(frame: Any, as_json: bool) -> None:
    if as_json:
        print(json.dumps(plain(frame.to_dict("records")), indent=2, allow_nan=False, default=str))
    else:
        write_text(sys.stdout, list(frame), frame.itertuples(index=False))


def _axis(word: str) -> tuple[str, list[Any]]:
    name, _, values = (part.strip() for part in word.partition("="))
    if not name or not values:
        raise InputError(f"--vary {checks.quote(word)} must be NAME=VALUES, such as cost=2,4,6 or std=10:50:5")
    if ":" in values and not values.startswith(("{", "[", '"', "'")):
        return name, _evenly_spaced(name, values)
    try:
        return name, tomllib.loads(f"values = [{values}]")["values"]
    except (ValueError, RecursionError):
        return name, list(map(_word, values.split(",")))


def _evenly_spaced(name: str, values: str) -> list[float]:
    parts = list(map(_word, values.split(":")))
    if len(parts) != 3:
        raise InputError(f"--vary {name}={values} must be FIRST:LAST:COUNT, such as 10:50:5")
    first, last = (checks.number(f"an end of {name}={values}", end) for end in parts[:2])
    count = checks.whole(f"the count in {name}={values} (FIRST:LAST:COUNT)", parts[2], 2)
    within_limit("sweep points", count)
    return [float(f"{value:.15g}") for value in np.linspace(first, last, count)]  # 0.3, not 0.30000000000000004


def _word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.strip()
