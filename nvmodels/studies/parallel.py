"""One function over many items: here, in joblib's processes, or on a Dask cluster."""

import os
import sys
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

from nvmodels import checks
from nvmodels.errors import InputError

_LARGEST_BATCH = 64  # items in one Dask task


def parallel_map(
    function: Callable[[Any], Any],
    items: Iterable[Any],
    *,
    jobs: int = 1,
    scheduler: Any = None,
    progress: bool | str = False,
) -> list[Any]:
    """`[function(item) for item in items]`, in that order wherever it runs. The first exception is raised here.

    Args:
        jobs: the number of processes, or -1 for one on each core.
        scheduler: the address of a Dask scheduler, or a `distributed.Client`, to use in place of `jobs`.
        progress: whether to draw a bar on standard error; a text is its label.

    >>> parallel_map(abs, [-1, 2, -3])
    [1, 2, 3]
    """
    return list(each_result(function, list(items), jobs=jobs, scheduler=scheduler, progress=progress))


def bar(label: str, progress: Any) -> bool | str:
    """The `progress` of `parallel_map` for a study. `None` draws a bar on a terminal or in a notebook."""
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return bool(progress) and label


def each_result(
    function: Callable[[Any], Any], items: Sequence[Any], *, jobs: int, scheduler: Any, progress: bool | str
) -> Generator[Any, None, None]:
    """The results of `parallel_map`, each as soon as it and those before it are there."""
    processes = min(_process_count(jobs), len(items))
    if scheduler is not None:
        results = _on_cluster(function, items, scheduler)
    elif processes > 1:
        import joblib

        results = joblib.Parallel(processes, return_as="generator")(map(joblib.delayed(function), items))
    else:
        results = (function(item) for item in items)
    with closing(results):
        if progress:
            from tqdm import tqdm

            yield from tqdm(results, progress if isinstance(progress, str) else None, len(items), leave=False)
        else:
            yield from results


def _process_count(jobs: Any) -> int:
    count = checks.whole("jobs", jobs, -1, max(256, os.cpu_count() or 1))
    if count == 0:
        raise InputError("jobs = 0 would do no work: give a number of processes, or -1 for one on each core")
    if count == -1:
        import joblib

        return int(joblib.cpu_count())
    return count


def _on_cluster(function: Callable[[Any], Any], items: Sequence[Any], scheduler: Any) -> Generator[Any, None, None]:
    with ExitStack() as stack:
        client = _connect(scheduler, stack)
        size = max(1, min(_LARGEST_BATCH, len(items) // (8 * max(1, len(client.nthreads())))))
        batches = [partial(_batch, function, items[start : start + size]) for start in range(0, len(items), size)]
        futures = [client.submit(batch, pure=False, priority=-place) for place, batch in enumerate(batches)]
        stack.callback(client.cancel, futures)
        for future in futures:
            yield from future.result()


def _connect(scheduler: Any, stack: ExitStack) -> Any:
    """A Dask client. One that is opened here is closed with `stack`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler needs Dask: install it with pip install 'nvmodels[dask]'") from None
    if isinstance(scheduler, Client):
        return scheduler
    if not (isinstance(scheduler, str) and scheduler) and not hasattr(scheduler, "scheduler_address"):
        raise InputError(
            f"scheduler must be the address of a Dask scheduler or a Client, not {checks.quote(scheduler)}"
        )
    try:
        return stack.enter_context(Client(scheduler, set_as_default=False))
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler = {checks.quote(scheduler)} cannot be reached: {error}") from None


def _batch(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    return [function(item) for item in items]
