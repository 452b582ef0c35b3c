"""Time and peak memory at a usual size and at ten times it, each in a fresh process, as a Markdown table.

The time is that of building, solving and certifying, in CPU seconds. The work has first run at a small size, so that
imports are left out. `added` is how far the peak memory then rose.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.stats

import nvmodels as nv
from benchmarks.measuring import duration, in_fresh_process, interleaved, megabytes, print_table, rounded
from benchmarks.problems import Samples, Sources, Spillover

Work = Callable[[], Any]
LAW = scipy.stats.gamma(9, scale=11)
SMALL = 6
BUDGET = 1.0  # seconds for the repeats of one measurement


def _order(known: Callable[[], Any], criterion: str = "maximin") -> Work:
    return lambda: nv.solve(nv.Newsvendor(price=7, cost=3), known(), criterion)


def _law(levels: int) -> tuple[np.ndarray, np.ndarray]:
    values = np.linspace(10, 250, levels)
    return values, LAW.pdf(values) / LAW.pdf(values).sum()


def samples_1(count: int) -> Work:
    return Samples(count).solve


def samples_2(count: int) -> Work:
    return _order(partial(nv.Wasserstein, Samples(count).demands, Samples.radius, type=2))


def intervals(count: int) -> Work:
    """The mean, the standard deviation, and the probabilities of intervals."""
    stated = dict.fromkeys(pairwise(LAW.ppf(np.arange(1, count) / count)), 1 / count)
    return _order(partial(nv.Moments, mean=LAW.mean(), std=LAW.std(), probabilities=stated))


def powers(count: int) -> Work:
    """The mean, and moments of powers up to 4 that are known to within 1%."""
    exact = {power: LAW.expect(lambda d, t=power: d**t) for power in np.linspace(4, 1, count - 1, endpoint=False)}
    stated = {power: (0.99 * moment, 1.01 * moment) for power, moment in exact.items()}
    return _order(partial(nv.Moments, mean=LAW.mean(), moments=stated))


def sources(count: int) -> Work:
    return Sources(count).solve


def focal_sets(count: int) -> Work:
    """Each is five of 1,000 demand levels."""
    sets = np.random.default_rng(0).choice(_law(1_000)[0], (count, 5)).tolist()
    return _order(partial(nv.Belief, [{"on": each, "mass": 1 / count} for each in sets]))


def contamination(levels: int) -> Work:
    return _order(partial(nv.Contamination, *_law(levels), epsilon=0.2, by="mean-preserving"))


def regret(criterion: str, _: int) -> Work:
    """Ex ante. Relative regret needs a least demand above zero."""
    return _order(
        partial(nv.Moments, mean=100, std=30, support=(20 * (criterion == "relative-regret"), None)), criterion
    )


def spillover(players: int) -> Work:
    return Spillover(players, rivals=5).solve


def proportional(players: int) -> Work:
    """Unlike shops, each with its own cost and its own doubt about one law on 1,000 levels."""
    random, law = np.random.default_rng(0), _law(1_000)
    shops = list(enumerate(zip(random.uniform(3, 3.3, players), random.uniform(0.1, 0.2, players), strict=True)))
    return lambda: nv.equilibrium(
        nv.ProportionalGame(
            nv.Player(f"shop {place}", nv.Newsvendor(10, cost), nv.Contamination(*law, epsilon=doubt))
            for place, (cost, doubt) in shops
        )
    )


class Row(NamedTuple):
    title: str
    prepare: Callable[[int], Work]
    sizes: tuple[int, ...]


ROWS = {
    "samples-1": Row("samples in a Wasserstein ball of type 1", samples_1, (1_000, 10_000, 100_000)),
    "samples-2": Row("samples in a Wasserstein ball of type 2", samples_2, (1_000, 10_000, 100_000)),
    "powers": Row("moment constraints: powers", powers, (3, 30)),
    "intervals": Row("moment constraints: intervals", intervals, (5, 50)),
    "sources": Row("sources, with mean and deviation", sources, (10, 50, 100, 500)),
    "focal-sets": Row("focal sets", focal_sets, (1_000, 10_000, 100_000)),
    "contamination": Row("demand levels in a contamination", contamination, (1_000, 10_000)),
    "absolute-regret": Row("moments under absolute regret", partial(regret, "absolute-regret"), (2,)),
    "relative-regret": Row("moments under relative regret", partial(regret, "relative-regret"), (2,)),
    "spillover": Row("players who each spill to 5", spillover, (1_000, 10_000, 100_000)),
    "proportional": Row("players who share a market of 1,000 levels", proportional, (100, 1_000)),
}


def measure(prepare: Callable[[int], Work], size: int) -> tuple[float, float, float]:
    """The median seconds, the peak megabytes, and those that the work added."""
    prepare(min(size, SMALL))()
    work, before = prepare(size), megabytes()
    seconds, peak = interleaved([work], 1, time.process_time)[0].seconds, megabytes()
    if repeats := min(int(BUDGET / seconds), 21):
        seconds = interleaved([work], repeats, time.process_time)[0].seconds
    return seconds, peak, peak - before


def lines(row: Row) -> Iterator[list[str]]:
    last = None
    for size in row.sizes:
        seconds, peak, added = in_fresh_process(measure, row.prepare, size)
        growth, last = f"×{rounded(seconds / last)}" if last else "", seconds
        yield [row.title, f"{size:,}", duration(seconds), growth, f"{peak:.0f}", f"{added:.0f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS, metavar="NAME", help=", ".join(ROWS))
    chosen = [ROWS[name] for name in parser.parse_args().rows]
    head = ["what is counted", "how many", "time", "growth", "peak MB", "added MB"]
    print_table(head, (line for row in chosen for line in lines(row)))
