"""Clocks, peak memory and tables, for every benchmark. Memory is read as Linux reports it."""

import gc
import multiprocessing
import re
import resource
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

Clock = Callable[[], float]
_STATUS = Path("/proc/self/status")


class Timing(NamedTuple):
    """The median time of some work, and what it last returned."""

    seconds: float
    outcome: Any


def processor_time() -> float:
    """The CPU seconds of this process and of its children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def interleaved(works: Sequence[Callable[[], Any]], repeats: int, clock: Clock) -> list[Timing]:
    """Time the works in turns, so that a change in the machine's speed reaches them all.

    Garbage is collected before each, or one side would pay for clearing away the other's. What the first turn leaves,
    mostly libraries, is then set aside, so that no collection walks through it.
    """
    seconds, outcomes = np.zeros((len(works), repeats)), [None] * len(works)
    for turn in range(repeats):
        for place, work in enumerate(works):
            gc.collect()
            start = clock()
            outcomes[place] = work()
            seconds[place, turn] = clock() - start
        if not turn:
            gc.collect()
            gc.freeze()
    gc.unfreeze()
    return [Timing(float(np.median(row)), outcome) for row, outcome in zip(seconds, outcomes, strict=True)]


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def megabytes() -> float:
    """The peak resident memory of this process so far."""
    return int(re.findall(r"VmHWM:\s*(\d+)", _STATUS.read_text())[0]) / 1024


def rounded(number: float) -> str:
    """Three significant digits, without an exponent."""
    return np.format_float_positional(number, 3, fractional=False, trim="-") if number < 1000 else f"{number:,.0f}"


def duration(seconds: float) -> str:
    return f"{rounded(seconds * 1000)} ms" if seconds < 1 else f"{rounded(seconds)} s"


def print_table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a Markdown table, each row as soon as it is there."""
    print("|", " | ".join(head), "|\n|", " | ".join(["---"] * len(head)), "|", flush=True)
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
