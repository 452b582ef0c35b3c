"""Time and peak memory of reading histories, each in a fresh process. Memory is read as Linux reports it.

python benchmarks/histories.py [ROWS ...]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

PRODUCTS = 100  # in a long table
LARGEST_WORKBOOK = 100_000  # rows; a larger one takes minutes to write
READ = """
import sys, time
from nvmodels import read_history
start = time.process_time()
history = read_history(sys.argv[1])
seconds = time.process_time() - start
with open("/proc/self/status") as status:
    peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
print(seconds, peak / 1024, sum(map(len, history.values())))
"""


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


def main(sizes: list[int]) -> None:
    print(f"{'table':30}{'rows':>10}{'file MB':>9}{'CPU s':>8}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        for rows in sizes:
            for name, table in tables(rows).items():
                path = Path(folder, name)
                (table.to_csv if path.suffix == ".csv" else table.to_excel)(path, index=False)
                printed = subprocess.run([sys.executable, "-c", READ, path], capture_output=True, check=True).stdout
                seconds, peak, demands = map(float, printed.split())
                assert demands == table.select_dtypes("number").size
                print(f"{name:30}{rows:>10,}{path.stat().st_size / 2**20:9.1f}{seconds:8.2f}{peak:9.0f}", flush=True)


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [100_000, 1_000_000])
