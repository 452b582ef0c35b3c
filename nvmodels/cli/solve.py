"""`nvmodels solve`: one decision or a game, from a problem file."""

import argparse
import json
from pathlib import Path

import nvmodels as nv


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a TOML problem file")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--solver", help="a Pyomo solver for the linear programs, in place of highspy")
    parser.add_argument("--encoding", help="the file's text encoding, if it cannot be told from the file")


def run(arguments: argparse.Namespace) -> None:
    if Path(arguments.file).suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise nv.InputError(f"{arguments.file} is a table, not a TOML problem file: for a history, use nvmodels order")
    problem = nv.load(arguments.file, encoding=arguments.encoding)
    result = (nv.solve if isinstance(problem, nv.Problem) else nv.equilibrium)(problem, solver=arguments.solver)
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if arguments.json else result)
