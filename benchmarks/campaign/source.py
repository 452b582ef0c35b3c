"""Problems as Python text, so that what a replay prints is exactly what the solver was given."""

import signal
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

import nvmodels as nv

PATIENCE = 20.0  # CPU seconds, after which a problem counts as having no answer


class OutOfTime(BaseException):
    """No `except Exception` in the solver can swallow it."""


class Text(str):
    """An expression, which is written without quotes inside another."""

    __repr__ = str.__str__


def call(function: str, /, *arguments: Any, **keywords: Any) -> Text:
    """The text of a call, without the keywords that are None."""
    named = [f"{key}={written(value)}" for key, value in keywords.items() if value is not None]
    return Text(f"{function}({', '.join([*map(written, arguments), *named])})")


def written(value: Any) -> str:
    return repr(_plain(value))


def run(text: str) -> Any:
    names = {"nv": nv, "np": np, "stats": stats, "special": special, "inf": np.inf}
    if "cp." in text:
        import cvxpy

        names["cp"] = cvxpy
    return eval(text, names | {"Scenarios": Scenarios, "KnownMean": KnownMean})


def run_within(text: str, seconds: float = PATIENCE) -> Any:
    """`run`, or `OutOfTime`. Windows has no such timer, and so no limit."""
    if not hasattr(signal, "setitimer"):
        return run(text)

    def stop(*_: Any) -> None:
        raise OutOfTime

    previous = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.1)  # it rings again, since a finaliser can swallow it
    try:
        return run(text)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {_plain(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


class Scenarios(nv.AmbiguitySet):
    """A user's own set: a few laws on the same demands."""

    def __init__(self, values: list[float], laws: list[list[float]]) -> None:
        self.values, self.laws, self.support = np.array(values), np.array(laws), (min(values), max(values))

    def worst_case(self, payoff: Callable[[np.ndarray], np.ndarray]) -> nv.Discrete:
        return nv.Discrete(self.values, self.laws[(self.laws @ payoff(self.values)).argmin()])


class KnownMean(Scenarios):
    """A user's own set: the laws on some demands that have a given mean, whose corners have two atoms."""

    def __init__(self, values: list[float], mean: float) -> None:
        demands, each = np.array(values), np.eye(len(values))
        corners = [each[place] for place in np.flatnonzero(demands == mean)]
        for low in np.flatnonzero(demands < mean):
            for high in np.flatnonzero(demands > mean):
                mixed = (demands[high] - mean) * each[low] + (mean - demands[low]) * each[high]
                corners.append(mixed / mixed.sum())
        super().__init__(values, corners)
