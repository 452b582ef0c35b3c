"""The `nvverify` command."""

import argparse
import io
import json
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import nvmodels as nv
from verify.checker import check, require_sampling
from verify.claim import Claim
from verify.pages import errata_page
from verify.papers import PAPERS
from verify.report import prepare_folder, write_report
from verify.selection import select
from verify.summary import listing, summary
from verify.verdict import Verdict

_FEW = 8  # so few claims are checked in this process, since starting others would take longer


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 if each verdict is the recorded one, 1 if not, and 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = _parser().parse_args(argv)
    try:
        with redirect_stdout(sys.stderr):  # what a user's file prints must not mix with the output
            output, status = _run(arguments)
        print(output, flush=True)
    except (nv.InputError, nv.SolverError) as error:
        print(f"nvverify: {error}", file=sys.stderr)
        return 2 if isinstance(error, nv.InputError) else 1
    except KeyboardInterrupt:
        print("nvverify: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nvverify",
        description="Hold published formulas, or your own, against solved programs.",
        epilog="The exit status is 0 if each verdict is the recorded one, 1 if not, and 2 for bad input.",
    )
    add = parser.add_argument
    add(
        "claims",
        nargs="*",
        metavar="CLAIMS",
        help=f"a paper ({', '.join(PAPERS)}), a claim's id, a pattern such as 'shen/theorem*', or a Python file of "
        "claims; by default the whole catalogue",
    )
    add("--samples", type=int, metavar="N", help="points for each claim, in place of its own number")
    add("--seed", type=int, default=0, metavar="N", help="the seed of the samples (default 0)")
    add("--json", action="store_true", help="print JSON")
    add("--jobs", type=int, metavar="N", help="processes to use (default: one on each core, if the claims are many)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--progress", action=argparse.BooleanOptionalAction, help="draw a progress bar (default: on a terminal)")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--list", action="store_true", help="list the claims without checking them")
    add("--report", type=Path, metavar="DIR", help="also write a self-contained HTML report, DIR/index.html")
    add("--errata", action="store_true", help="print the statements that fail as they read, in Markdown")
    return parser


def _run(arguments: argparse.Namespace) -> tuple[str, int]:
    """What to print, and the exit status."""
    require_sampling(arguments.samples, arguments.seed)
    claims = select(arguments.claims)
    if arguments.list:
        return _json(list(map(_described, claims))) if arguments.json else listing(claims), 0
    if arguments.errata:
        return errata_page(claims), 0
    if arguments.report:
        prepare_folder(arguments.report)
    jobs = arguments.jobs if arguments.jobs is not None else -1 if len(claims) > _FEW else 1
    drawn = sys.stderr.isatty() if arguments.progress is None else arguments.progress

    def spread(function: Callable[[Any], Any], items: Sequence[Any], progress: str) -> list[Any]:
        return nv.parallel_map(function, items, jobs=jobs, scheduler=arguments.scheduler, progress=drawn and progress)

    try:
        verdicts = spread(partial(_check, arguments.samples, arguments.seed), claims, progress="claims")
    except pickle.PicklingError:
        raise nv.InputError("a claim holds something that cannot be sent to another process: use --jobs 1") from None
    failed = any(verdict.status != verdict.recorded for verdict in verdicts)
    if arguments.report:
        page, failures = write_report(arguments.report, claims, verdicts, arguments.seed, spread)
        print(*(f"nvverify: {failure}" for failure in failures), f"The report is {page}", sep="\n", file=sys.stderr)
        failed |= bool(failures)
    return _json([each.to_dict() for each in verdicts]) if arguments.json else summary(claims, verdicts), int(failed)


def _check(samples: int | None, seed: int, claim: Claim) -> Verdict:
    with redirect_stdout(sys.stderr):  # again, for this may be another process
        return check(claim, samples, seed)


def _json(claims: list[dict[str, Any]]) -> str:
    return json.dumps({"claims": claims}, indent=2, allow_nan=False)


def _described(claim: Claim) -> dict[str, Any]:
    return {key: getattr(claim, key) for key in ("id", "paper", "recorded", "statement")} | {"kind": claim.kind._name}
