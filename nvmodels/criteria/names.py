"""The criteria that can be given by name."""

from functools import cache
from typing import Any

import nvmodels as nv
from nvmodels import checks
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.maximin import Maximin
from nvmodels.errors import InputError

NAMED = {
    "maximin": Maximin,
    "absolute-regret": lambda: nv.AbsoluteRegret(),
    "relative-regret": lambda: nv.RelativeRegret(),
    "ex-post-absolute-regret": lambda: nv.AbsoluteRegret(ex_post=True),
    "ex-post-relative-regret": lambda: nv.RelativeRegret(ex_post=True),
}


def as_criterion(criterion: Any) -> Criterion:
    if isinstance(criterion, str) and criterion in NAMED:
        return _named(criterion)
    if isinstance(criterion, Criterion):
        return criterion
    if criterion in ("cvar", "utility"):
        example = "nv.CVaR(tail=0.1)" if criterion == "cvar" else "nv.Utility('exponential', aversion=0.01)"
        raise InputError(f"criterion = '{criterion}' needs its parameters, as in {example} or the same table in a file")
    return _named(checks.choice("criterion", criterion, NAMED))


@cache
def _named(name: str) -> Criterion:
    """One for all who name it, as a game may have very many players."""
    return NAMED[name]()
