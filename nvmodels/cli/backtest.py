"""`nvmodels backtest`: sets and criteria compared out of sample on a history."""

import argparse
import json
import os

import nvmodels as nv
from nvmodels.cli.history_flags import add_flags, chosen_criteria, chosen_sets, read_inputs
from nvmodels.cli.parallel_flags import add_parallel_flags, parallel_options
from nvmodels.errors import InputError
from nvmodels.files.tables import check_output, write_table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--window", type=int, default=14, metavar="N", help="demands behind each order (default: 14)")
    parser.add_argument("--start", type=int, metavar="DAY", help="the first day to score, from 1 (default: window + 1)")
    parser.add_argument("--json", action="store_true", help="print the summary as JSON")
    parser.add_argument("--output", "-o", metavar="FILE", help="also write the summary to a .csv, .tsv or .xlsx file")
    parser.add_argument("--days", metavar="FILE", help="write each day's orders and profits to such a file")
    add_flags(parser, several=True)
    add_parallel_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    outputs = {"summary": arguments.output, "days": arguments.days}
    outputs = {part: path for part, path in outputs.items() if path is not None}
    if len(set(map(os.path.realpath, outputs.values()))) < len(outputs):
        raise InputError(f"--output and --days both name {arguments.days}: give each its own file")
    for path in outputs.values():
        check_output(path, [arguments.file, arguments.prices])
    sets, criteria = chosen_sets(arguments), chosen_criteria(arguments)
    history, models = read_inputs(arguments)
    found = nv.backtest(
        history, models, sets, criteria, window=arguments.window, start=arguments.start, **parallel_options(arguments)
    )
    print(json.dumps(found.to_dict(), indent=2, allow_nan=False) if arguments.json else found)
    for part, path in outputs.items():
        frame = getattr(found, part)
        write_table(path, list(frame), frame.itertuples(index=False))
