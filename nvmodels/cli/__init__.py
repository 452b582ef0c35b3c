"""The `nvmodels` command. Each subcommand is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NoReturn

from nvmodels.errors import InputError, SolverError

COMMANDS = {
    "solve": "solve one decision or a game from a problem file",
    "order": "give an order for each product in a sales history",
    "backtest": "compare sets and criteria out of sample on a history",
    "sweep": "solve a problem file over a grid of parameters",
    "plot": "draw a certificate, a value curve, best responses or a study",
    "export": "write a problem's linear program as LP or MPS",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 if solved, 2 for bad input, and 1 if an answer could not be certified."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = _parser(words)
    if not words:
        parser.exit(2, parser.format_help())
    arguments, unknown = parser.parse_known_args(words)
    if unknown:
        arguments.parser.refuse(unknown)
    try:
        status = arguments.run(arguments) or 0
        sys.stdout.flush()
    except (InputError, SolverError) as error:
        print(f"nvmodels: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("nvmodels: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


class _Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, which a screenful of usage would bury."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")

    def refuse(self, unknown: list[str]) -> NoReturn:
        nearest = get_close_matches(unknown[0].partition("=")[0], self._option_string_actions, n=1, cutoff=0.7)
        self.error(f"unrecognized arguments: {' '.join(unknown)}" + "".join(f": did you mean {n}?" for n in nearest))


def _parser(words: list[str]) -> _Parser:
    parser = _Parser(prog="nvmodels", description="Certified robust orders and newsvendor games.")
    parser.add_argument("--version", action="version", version=_version() if "--version" in words else "")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        command.set_defaults(parser=command)
        if words[:1] == [name]:  # only the command that runs is imported
            module = importlib.import_module(f"nvmodels.cli.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def _version() -> str:
    from importlib.metadata import version

    return f"nvmodels {version('nvmodels')}"
