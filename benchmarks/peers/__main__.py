"""Measure nvmodels beside its peers, and print a Markdown table.

A time is the median of repeats in which the two sides take turns. It covers building and solving a fresh model, and
for nvmodels the certificate. The errors are the largest relative ones of the orders and of the values.
The exit status is 1 if a target is missed.
"""

import argparse
import sys
import time
from collections.abc import Iterator

from benchmarks.measuring import print_table, processor_time
from benchmarks.peers.comparison import HEAD, lines


def main() -> int:
    try:
        from benchmarks.peers.rows import REPEATS, products
    except ModuleNotFoundError as error:
        sys.exit(f"{error}: install the peers with pip install '.[peers]'")
    rows = {row.__name__: row for row in REPEATS}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=rows, default=rows, metavar="NAME", help=", ".join(rows))
    parser.add_argument("--repeats", type=int, help="for every row (default 3 to 51, by its length)")
    parser.add_argument("--cpu", action="store_true", help="time by CPU, on a busy machine; not the row `products`")
    options = parser.parse_args()
    if options.repeats is not None and options.repeats < 1:
        parser.error("--repeats must be at least 1")
    verdicts = []

    def measured() -> Iterator[list[str]]:
        for row in map(rows.__getitem__, options.rows):
            clock = processor_time if options.cpu and row is not products else time.perf_counter
            for line in lines(row(), options.repeats or REPEATS[row], clock):
                verdicts.append(line[-1])
                yield line

    print_table(HEAD, measured())
    return int("NO" in verdicts)


if __name__ == "__main__":
    sys.exit(main())
