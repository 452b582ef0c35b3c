"""The options that say where many problems are solved."""

import argparse
from typing import Any


def add_parallel_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where the work is done")
    group.add_argument("--jobs", type=int, default=1, metavar="N", help="processes, or -1 for one on each core")
    group.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to use in place of --jobs")
    group.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="draw a progress bar (default: on a terminal)"
    )


def parallel_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"jobs": arguments.jobs, "scheduler": arguments.scheduler, "progress": arguments.progress}
