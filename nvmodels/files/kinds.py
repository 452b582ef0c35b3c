"""Tables of a problem file as objects. A table's keys are the arguments of the class that its `kind` names."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import nvmodels as nv
from nvmodels import checks
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.names import NAMED, as_criterion
from nvmodels.errors import InputError
from nvmodels.models.base import Model
from nvmodels.sets.base import AmbiguitySet

# Each kind names a public class. A class whose file keys differ from its arguments has a `_from_file` classmethod.
MODELS = {"newsvendor": "Newsvendor", "portfolio": "Portfolio", "assembly": "Assembly", "affine": "AffineModel"}
SETS = {
    "moments": "Moments",
    "discrete": "Discrete",
    "distribution": "Distribution",
    "belief": "Belief",
    "contamination": "Contamination",
    "wasserstein": "Wasserstein",
    "divergence": "Divergence",
    "band": "Band",
    "covariance": "Covariance",
    "bivariate-normal": "BivariateNormal",
}
CRITERIA = {
    "absolute-regret": "AbsoluteRegret",
    "relative-regret": "RelativeRegret",
    "cvar": "CVaR",
    "utility": "Utility",
}


def call(where: str, maker: Callable[..., Any], table: Any) -> Any:
    """`maker(**table)`, after checking the keys against its arguments. Errors name the table."""
    arguments = inspect.signature(maker).parameters.values()
    named = [each for each in arguments if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
    named = [each for each in named if not each.name.startswith("_")]
    required = [each.name for each in named if each.default is each.empty]
    checks.keys(where, table, required, [each.name for each in named if each.default is not each.empty])
    try:
        return maker(**table)
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None


def split_kind(where: str, table: Any, kinds: list[str]) -> tuple[str, dict[str, Any]]:
    """A table's kind, and its other keys."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table of keys and values, not {checks.quote(table)}")
    if "kind" not in table:
        raise InputError(f"{where} needs the key 'kind', one of {', '.join(kinds)}; it has {checks.quote(list(table))}")
    rest = {key: value for key, value in table.items() if key != "kind"}
    return checks.choice(f"{where} kind", table["kind"], kinds), rest


def read_model(where: str, table: Any) -> Model:
    kind, rest = split_kind(where, table, list(MODELS))
    return call(where, _maker(MODELS[kind]), rest)


def read_set(where: str, table: Any, folder: Path) -> AmbiguitySet:
    """A set from a table, or the intersection of a list of them. Paths are relative to `folder`."""
    if isinstance(table, list) and table:
        first, *others = (read_set(f"{where} {place}", part, folder) for place, part in enumerate(table, 1))
        for other in others:
            first &= other
        return first
    kind, rest = split_kind(where, table, [*SETS, "kolmogorov-smirnov", "history"])
    if kind == "history":
        from nvmodels.histories.in_file import read_set_from_history

        return read_set_from_history(where, rest, folder)
    return call(where, nv.Band.kolmogorov_smirnov if kind == "kolmogorov-smirnov" else _maker(SETS[kind]), rest)


def read_criterion(where: str, entry: Any) -> Criterion:
    if not isinstance(entry, Mapping):
        return as_criterion(entry)
    kind, rest = split_kind(where, entry, list(NAMED | CRITERIA))
    return call(where, _maker(CRITERIA[kind]) if kind in CRITERIA else NAMED[kind], rest)


def keys_of(kind: Any) -> list[str]:
    """The keys that a table of some kind may have; none if the kind is not known."""
    if kind == "history":
        from nvmodels.histories.in_file import KEYS

        return KEYS
    if kind == "kolmogorov-smirnov":
        return list(inspect.signature(nv.Band.kolmogorov_smirnov).parameters)
    name = (MODELS | SETS | CRITERIA).get(kind) if isinstance(kind, str) else None
    return list(inspect.signature(_maker(name)).parameters) if name else []


def _maker(name: str) -> Callable[..., Any]:
    kind = getattr(nv, name)
    return getattr(kind, "_from_file", kind)
