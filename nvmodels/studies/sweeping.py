"""Solving a problem or a game over a grid of its parameters."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sized
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import nvmodels as nv
from nvmodels import checks
from nvmodels.errors import InputError, SolverError
from nvmodels.files.tables import check_output, write_table
from nvmodels.games.base import Game
from nvmodels.limits import LIMITS, within_limit
from nvmodels.studies.columns import equilibrium_rows, result_columns
from nvmodels.studies.journal import Rows, finished_points, journal_path, recording
from nvmodels.studies.parallel import bar, each_result
from nvmodels.studies.subjects import described, subject_of


def sweep(
    problem: Any,
    over: Mapping[str, Iterable[Any]],
    *,
    output: Any = None,
    resume: bool = False,
    encoding: str | None = None,
    jobs: int = 1,
    scheduler: Any = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """A tidy table of the answers at every combination of some parameters' values. The last parameter runs fastest.

    Its columns are the parameters, `status`, the figures of the answer and `error`. A game has a row for each player.
    A point that fails is a row with its reason. If the run is interrupted, the `KeyboardInterrupt` has the table so
    far as its `rows`.

    Args:
        problem: an `nv.Problem`, a game or the path of a problem file. Or a function of the parameters that returns
            a problem, a game, the answer to one, or a mapping of figures.
        over: the values of each parameter, by a name such as "std", "model.price" or "north.cost". The name "order"
            evaluates those orders in place of the best one.
        output: a .csv, .tsv or .xlsx file to write at the end. Until then, finished rows are kept beside it.
        resume: whether to go on from the rows that an interrupted run kept.
        encoding: that of a problem file.
        jobs, scheduler: as for `parallel_map`.
        progress: whether to draw a bar; by default on a terminal and in a notebook.

    >>> problem = nv.Problem(nv.Newsvendor(price=10, cost=4), nv.Moments(mean=100, std=30))
    >>> sweep(problem, {"std": [0, 30]})["order"].round(2).tolist()
    [100.0, 106.12]
    """
    points = _points(over)
    names = list(over)
    evaluates = "order" in names and not callable(problem)
    subject = subject_of(problem, [name for name in names if not (evaluates and name == "order")], encoding)
    if evaluates and (isinstance(problem, Game) or (isinstance(subject.source, dict) and "game" in subject.source)):
        raise InputError("'order' can be varied only in one decision: in a game, the orders are the answer")
    if resume and output is None:
        raise InputError("resume needs the output of the run to go on with: give --output (output=)")
    keys = list(map(described, points)) if output is not None else list(map(str, range(len(points))))
    done: dict[str, Rows] = {}
    with ExitStack() as stack:
        if output is not None:
            check_output(output, subject.files)
            fingerprint = subject.fingerprint()
            done = finished_points(journal_path(output), fingerprint, resume)
            record = stack.enter_context(recording(journal_path(output), fingerprint))
        waiting = {key: point for key, point in zip(keys, points, strict=True) if key not in done}
        work = partial(_rows, subject.at, evaluates)
        results = each_result(
            work, list(waiting.values()), jobs=jobs, scheduler=scheduler, progress=bar("sweep", progress)
        )
        try:
            for key, rows in zip(waiting, stack.enter_context(closing(results)), strict=True):
                done[key] = rows
                if output is not None:
                    record(key, rows)
        except KeyboardInterrupt as stop:
            stop.rows = _frame(names, points, map(done.get, keys))  # type: ignore[attr-defined]
            raise
    frame = _frame(names, points, map(done.get, keys))
    if output is not None:
        write_table(output, list(frame), frame.itertuples(index=False))
        journal_path(output).unlink(missing_ok=True)
    return frame


def _points(over: Any) -> list[dict[str, Any]]:
    if not isinstance(over, Mapping) or not over or not all(isinstance(name, str) for name in over):
        raise InputError(f"over must map the names of parameters to their values, not {checks.quote(over)}")
    axes = []
    for name, values in over.items():
        if name in ("status", "error"):
            raise InputError(f"a parameter cannot be called '{name}', which is a column of the table")
        if not isinstance(values, Iterable) or isinstance(values, str | Mapping) or getattr(values, "ndim", 1) == 0:
            raise InputError(f"the values of {name} must be a list, not {checks.quote(values)}")
        within_limit("sweep points", len(values) if isinstance(values, Sized) else 0)
        axes.append(list(map(_plain, itertools.islice(values, LIMITS["sweep points"] + 1))))
        if not axes[-1]:
            raise InputError(f"{name} has no values: give at least one")
    within_limit("sweep points", math.prod(map(len, axes)))
    return [dict(zip(over, values, strict=True)) for values in itertools.product(*axes)]


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _rows(at: Callable[..., Any], evaluates: bool, point: dict[str, Any]) -> Rows:
    try:
        found = at(**point)
        if evaluates:
            figures = result_columns(nv.evaluate(found, order=point["order"]))
            return [{"status": "solved"} | {name: figures[name] for name in figures if name != "order"}]
        if isinstance(found, nv.Problem):
            found = nv.solve(found)
        elif isinstance(found, Game):
            found = nv.equilibrium(found)
        return [{"status": "solved", **row} for row in _figures(found)]
    except Exception as error:  # a user's function or set may fail in any way, and the other points must go on
        reason = str(error) if isinstance(error, InputError | SolverError) else f"{type(error).__name__}: {error}"
        return [{"status": "uncertified" if isinstance(error, SolverError) else "failed", "error": reason}]


def _figures(found: Any) -> Rows:
    if isinstance(found, nv.Result):
        return [result_columns(found)]
    if isinstance(found, nv.Equilibrium):
        return equilibrium_rows(found)
    if isinstance(found, nv.Bound):
        return [{"lower": found.lower, "upper": found.upper, "certificate": found.certificate}]
    if isinstance(found, Mapping):
        return [{str(name): _plain(value) for name, value in found.items()}]
    return [
        {"value": checks.number("what the function returned, if no problem, game or answer,", found, infinite=True)}
    ]


def _frame(names: list[str], points: list[dict[str, Any]], answers: Iterable[Rows | None]) -> pd.DataFrame:
    """The table. A figure that has the name of a parameter is marked as found."""
    renamed = {name: f"found {name}" for name in names}
    records = [
        point | {renamed.get(name, name): value for name, value in row.items()}
        for point, rows in zip(points, answers, strict=True)
        for row in rows or ()
    ]
    columns = dict.fromkeys([*names, "status", *(name for record in records for name in record)])
    frame = pd.DataFrame(records, columns=[*(name for name in columns if name != "error"), "error"])
    frame.attrs["parameters"] = names
    return frame
