"""The options that `order` and `backtest` share: the history, the prices, the sets and the criteria."""

import argparse
import sys
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from nvmodels import checks
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.names import NAMED
from nvmodels.errors import InputError
from nvmodels.files.kinds import read_criterion
from nvmodels.histories import estimation
from nvmodels.histories.history import History
from nvmodels.histories.options import HistoryOptions, PriceOptions, TableOptions
from nvmodels.histories.prices import TERMS, models_for, read_prices
from nvmodels.histories.reading import read_history
from nvmodels.histories.table import listed
from nvmodels.models.base import Model
from nvmodels.models.newsvendor import Newsvendor

_AMOUNTS = {
    "price": "what a unit sells for",
    "cost": "what a unit costs to order",
    "salvage": "what an unsold unit brings",
    "penalty": "the cost of a unit of unmet demand",
    "processing": "the further cost of a unit that is sold",
    "min-order": "the smallest order allowed",
    "max-order": "the largest order allowed",
}
Takes = dict[str, tuple[tuple[str, ...], tuple[str, ...]]]  # by kind: the options that it needs, and its other ones
_SETS: Takes = {kind: (needed, allowed) for kind, (_, needed, allowed) in estimation.KINDS.items()}
_CRITERIA: Takes = dict.fromkeys(NAMED, ((), ())) | {
    "cvar": (("tail",), ()),
    "utility": (("family",), ("aversion", "wealth")),
}


def add_flags(parser: argparse.ArgumentParser, *, several: bool) -> None:
    """With `several`, the sets, their sizes and the criteria are lists."""
    parser.add_argument("file", help="a history: CSV, TSV or xlsx, wide or long")
    model = parser.add_argument_group("prices and costs")
    for name, text in _AMOUNTS.items():
        model.add_argument(f"--{name}", type=float, metavar="X", help=text)
    model.add_argument("--integer", action="store_true", default=None, help="order whole units")
    model.add_argument("--prices", metavar="FILE", help="a table of these by product; the options above fill its gaps")

    many: dict[str, Any] = {"nargs": "+", "action": "extend"} if several else {"nargs": 1}
    sets = parser.add_argument_group("what is taken as known")
    sets.add_argument("--set", metavar="KIND", help=f"{', '.join(_SETS)} (default: moments)", **many)
    sets.add_argument("--facts", nargs="+", help="of mean, std, mad, upper_semivariance and powers (default: mean std)")
    sets.add_argument("--confidence", type=float, metavar="LEVEL", help="widen the moments, or size the band", **many)
    sets.add_argument("--radius", type=float, metavar="X", help="of a Wasserstein or divergence ball", **many)
    sets.add_argument("--type", type=int, choices=(1, 2), help="of a Wasserstein ball")
    sets.add_argument("--epsilon", type=float, metavar="X", help="the weight of a contamination", **many)
    sets.add_argument("--by", choices=("vacuous", "mean-preserving"), help="what contaminates")
    sets.add_argument("--support", nargs="+", metavar="END", help="the lowest and highest demand, or the word observed")

    criteria = parser.add_argument_group("the criterion")
    criteria.add_argument("--criterion", metavar="NAME", help=f"{', '.join(_CRITERIA)} (default: maximin)", **many)
    criteria.add_argument("--tail", type=float, metavar="SHARE", help="for cvar: the lowest share of profit")
    criteria.add_argument("--family", choices=("exponential", "log", "power"), help="for utility")
    criteria.add_argument("--aversion", type=float, metavar="X", help="for exponential or power utility")
    criteria.add_argument("--wealth", type=float, metavar="X", help="for utility: the initial wealth")

    for title, kind in (("reading the history", HistoryOptions), ("reading the prices", PriceOptions)):
        group = parser.add_argument_group(title)
        for entry in fields(kind):
            group.add_argument(kind.flag(entry.name), **entry.metadata)


def read_inputs(arguments: argparse.Namespace) -> tuple[History, dict[str, Model]]:
    """The history and each product's model. What was read and skipped goes to standard error."""
    terms = _given(arguments, TERMS)
    shared = Newsvendor(**terms) if "price" in terms and "cost" in terms else None
    if shared is None and arguments.prices is None:
        raise InputError("give --price and --cost, or a table of them by product with --prices FILE")
    history = read_history(arguments.file, **_reading(arguments, HistoryOptions))
    notes, prices = list(history.notes), None
    if arguments.prices is not None:
        prices = read_prices(arguments.prices, **terms, **_reading(arguments, PriceOptions))
        notes += prices.notes
    models = dict(zip(history, models_for(history, prices or shared, shared), strict=True))
    if prices and (unlisted := [checks.quote(name) for name, model in models.items() if model is shared]):
        notes.append(f"used --price and --cost for {listed('product', unlisted)}: not in the table of prices")
    print("\n".join(notes), file=sys.stderr)
    return history, models


def chosen_sets(arguments: argparse.Namespace) -> list[dict[str, Any]]:
    """Each set with the options that it takes. Those that size it are lists."""
    options = _given(arguments, estimation.OPTIONS)
    if "facts" in options:
        options["facts"] = [fact for word in options["facts"] for fact in word.split(",") if fact]
    if "support" in options:
        options["support"] = _support(options["support"])
    return _shared_out(options, arguments.set or ["moments"], _SETS, "--set")


def chosen_criteria(arguments: argparse.Namespace) -> list[Criterion]:
    options = _given(arguments, [name for needed, allowed in _CRITERIA.values() for name in needed + allowed])
    tables = _shared_out(options, arguments.criterion or ["maximin"], _CRITERIA, "--criterion")
    return [read_criterion("--criterion", table) for table in tables]


def _shared_out(options: dict[str, Any], kinds: list[str], takes: Takes, flag: str) -> list[dict[str, Any]]:
    """A table for each kind, with those of the options that it takes."""
    for kind in kinds:
        if missing := [name for name in takes[checks.choice(flag, kind, takes)][0] if name not in options]:
            raise InputError(f"{flag} {kind} needs --{missing[0]}")
    names = {kind: needed + allowed for kind, (needed, allowed) in takes.items()}
    for name in options:
        if not any(name in names[kind] for kind in kinds):
            owners = " or ".join(kind for kind in names if name in names[kind])
            raise InputError(f"--{name} belongs to {flag} {owners}, not to {' or '.join(kinds)}")
    return [{"kind": kind} | {name: options[name] for name in names[kind] if name in options} for kind in kinds]


def _support(ends: list[str]) -> Any:
    try:
        return "observed" if ends == ["observed"] else checks.pair("--support", list(map(float, ends)), 0.0)
    except ValueError:
        raise InputError(f"--support {' '.join(ends)} must be two demands, the lower first, or observed") from None


def _given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _reading(arguments: argparse.Namespace, kind: type[TableOptions]) -> dict[str, Any]:
    values = {name: getattr(arguments, kind.flag(name)[2:].replace("-", "_")) for name in kind.names()}
    return {name: value for name, value in values.items() if value is not None}
