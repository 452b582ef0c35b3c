"""Time and peak memory of reading histories, each in a fresh process: `python -m benchmarks.histories [ROWS ...]`."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import duration, in_fresh_process, megabytes, print_table
from nvmodels import read_history

PRODUCTS = 100  # in a long table
LARGEST_WORKBOOK = 100_000  # rows; a larger one takes minutes to write


def tables(rows: int) -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(0)
    dates = pd.date_range("2000-01-01", periods=rows // PRODUCTS).repeat(PRODUCTS)
    names = np.resize([f"item {place}" for place in range(PRODUCTS)], len(dates))
    long = pd.DataFrame({"date": dates, "product": names, "quantity": random.poisson(40, len(dates))})
    forms = {
        "long, counts.csv": long,
        "long, distinct decimals.csv": long.assign(quantity=random.gamma(9, 10, len(dates)).round(6)),
        "wide, 7 products.csv": pd.DataFrame(random.poisson(40, (rows, 7)), columns=list("abcdefg")),
    }
    return forms | ({"long, counts.xlsx": long} if rows <= LARGEST_WORKBOOK else {})


def measure(path: Path) -> tuple[float, float, int]:
    """The CPU seconds, the peak megabytes and the number of demands that were read."""
    start = time.process_time()
    history = read_history(path)
    return time.process_time() - start, megabytes(), sum(map(len, history.values()))


def lines(sizes: list[int]) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        for rows in sizes:
            for name, table in tables(rows).items():
                path = Path(folder, name)
                (table.to_csv if path.suffix == ".csv" else table.to_excel)(path, index=False)
                seconds, peak, demands = in_fresh_process(measure, path)
                assert demands == table.select_dtypes("number").size
                yield [name, f"{rows:,}", f"{path.stat().st_size / 2**20:.1f}", duration(seconds), f"{peak:.0f}"]


if __name__ == "__main__":
    sizes = [int(word) for word in sys.argv[1:]] or [100_000, 1_000_000]
    print_table(["table", "rows", "file MB", "time", "peak MB"], lines(sizes))
