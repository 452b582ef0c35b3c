"""The ways of ordering that a backtest compares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.fractiles import solve_fractiles
from nvmodels import checks
from nvmodels.api import solve
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.names import NAMED, as_criterion
from nvmodels.errors import InputError
from nvmodels.histories.estimation import SIZES, Recipe, as_recipe, from_history
from nvmodels.models.base import Model

EMPIRICAL, NORMAL = "empirical quantile", "normal law"


@dataclass(frozen=True)
class Method:
    """An order from a model and past demands. Methods of one `family` differ only in the `size` of their set."""

    name: str
    order: Callable[[Model, Array], Any]
    family: str | None = None
    size: float | None = None


def methods_of(sets: Any, criteria: Any) -> list[Method]:
    """Each set under each criterion, and then the two classical methods."""
    judges = [as_criterion(criterion) for criterion in _listed("criteria", criteria)]
    methods = [method for known in _listed("sets", sets) for judge in judges for method in _sized(known, judge)]
    methods += [Method(EMPIRICAL, partial(_classical, "empirical")), Method(NORMAL, partial(_classical, "normal"))]
    names = [method.name for method in methods]
    if repeated := [name for place, name in enumerate(names) if name in names[:place]]:
        raise InputError(f"the method '{repeated[0]}' is given twice: leave one out, or name the functions apart")
    return methods


def _listed(name: str, entries: Any) -> list[Any]:
    if checks.is_sequence(entries) and not len(entries):
        raise InputError(f"{name} is empty: give at least one")
    return list(entries) if checks.is_sequence(entries) else [entries]


def _sized(known: Any, criterion: Criterion) -> list[Method]:
    """One method, or one for each of a list of radii, epsilons or confidence levels."""
    key = next((key for key in SIZES if isinstance(known, Mapping) and checks.is_sequence(known.get(key))), None)
    if key is None:
        return [Method(_name(known, criterion), partial(_robust, as_recipe(known), criterion))]
    sizes = sorted(set(checks.array(key, known[key], 0.0).tolist()))
    family = _name({**known, key: "chosen"}, criterion) if len(sizes) > 1 else None
    return [
        Method(_name(each, criterion), partial(_robust, as_recipe(each), criterion), family, each[key])
        for each in ({**known, key: size} for size in sizes)
    ]


def _name(known: Any, criterion: Criterion) -> str:
    if isinstance(known, Mapping):
        options = [f"{key}={_shown(value)}" for key, value in known.items() if key != "kind"]
        name = " ".join([str(known.get("kind", "moments")), *options])
    else:
        name = getattr(known, "__name__", str(known))
    judge = next((word for word, make in NAMED.items() if make() == criterion), repr(criterion))
    return name if judge == "maximin" else f"{name}, {judge}"


def _shown(value: Any) -> str:
    if checks.is_sequence(value):
        return "/".join(map(_shown, value))
    return value if isinstance(value, str) else checks.quote(value)


def _robust(recipe: Recipe, criterion: Criterion, model: Model, past: Array) -> Any:
    return solve(model, recipe(past), criterion).order


def _classical(kind: str, model: Model, past: Array) -> Any:
    """The best order for the empirical or the fitted normal law, from its quantiles wherever they settle it."""
    domain, isf = model._domain(), partial(_empirical_isf if kind == "empirical" else _normal_isf, past)
    found = None if domain.integer.any() else solve_fractiles(model._pieces(), domain, isf)
    return solve(model, from_history(past, kind)).order if found is None else model._order(found.decision)


def _empirical_isf(past: Array, tails: Array) -> Array:
    ranks = np.ceil((1 - tails) * len(past) * (1 - 1e-12)).astype(int)  # of equally good orders, the smallest
    return np.sort(past)[np.maximum(ranks, 1) - 1]


def _normal_isf(past: Array, tails: Array) -> Array:
    return past.mean() - past.std() * np.array([NormalDist().inv_cdf(tail) for tail in tails])
