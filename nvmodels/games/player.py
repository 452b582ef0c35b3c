"""One shop in a game."""

import math
import struct
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from operator import countOf
from typing import Any

from nvmodels import checks
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.names import as_criterion
from nvmodels.errors import InputError, SolverError
from nvmodels.models.newsvendor import Newsvendor
from nvmodels.sets.base import AmbiguitySet, as_set

_ROUNDING = 1e-12  # shares that are meant to sum to 1 may pass it by this much


@dataclass(frozen=True, init=False)
class Player:
    """A model, a set and a criterion, as for one decision, under a name.

    The last two arguments belong to spillover games. `spills_to` maps other players' names to the shares of this
    shop's unmet demand that go to them. `rivals_believe` is the widest range that rivals allow for this shop's demand.
    """

    name: str
    model: Newsvendor
    demand: AmbiguitySet
    criterion: Criterion
    spills_to: dict[str, float] = field(hash=False)
    rivals_believe: tuple[float, float] | None

    def __init__(
        self,
        name: str,
        model: Any,
        demand: Any,
        criterion: Any = "maximin",
        spills_to: Mapping[str, float] | None = None,
        rivals_believe: Any = None,
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"a player's name must be a non-empty string, not {checks.quote(name)}")
        with naming(name):
            if not isinstance(model, Newsvendor):
                raise InputError(f"model must be an nv.Newsvendor, not {checks.quote(model)}")
            known = as_set(demand)
            if known._dimension != 1:
                raise InputError(f"a shop faces one demand, but {type(known).__name__} describes {known._dimension}")
            checks.settle(
                self,
                name=name,
                model=model,
                demand=known,
                criterion=as_criterion(criterion),
                spills_to={} if spills_to is None else _shares(name, spills_to),
                rivals_believe=None if rivals_believe is None else _believed(rivals_believe, known),
            )


class naming:
    """A context that puts a player's name before the message of any error that concerns it.

    It is entered once for each player, where a generator under `contextmanager` would cost as much as the checks.
    """

    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        if isinstance(error, (InputError, SolverError)):
            raise kind(f"player '{self._name}': {error}") from None


def _shares(name: str, spills_to: Any) -> dict[str, float]:
    if not isinstance(spills_to, dict) and not isinstance(spills_to := checks.labelled(spills_to), Mapping):
        raise InputError(f"spills_to must be a table of players' names and shares, not {checks.quote(spills_to)}")
    shares = spills_to.copy() if type(spills_to) is dict else dict(spills_to)
    if name in shares and checks.number(f"spills_to.{name}", shares.pop(name)):  # a matrix's row has a zero there
        raise InputError("spills_to names the player itself: unmet demand can only go to other shops")
    if _are_plain(shares.values()):
        return shares
    shares = {other: checks.number(f"spills_to.{other}", share, 0.0, 1.0) for other, share in shares.items()}
    if (total := math.fsum(shares.values())) > 1 + _ROUNDING:
        raise InputError(
            f"the shares in spills_to sum to {checks.quote(total)}: no more than all of its unmet demand can spill"
        )
    return shares


def _are_plain(parts: Collection[Any]) -> bool:
    """Whether all are floats, with no sign bit set, that sum to at most 1. A game may have very many to check."""
    count, listed = len(parts), tuple(parts)
    if countOf(map(type, listed), float) < count or not sum(listed) <= 1:
        return False
    return struct.Struct(f">{count}d").pack(*listed)[::8].isascii()


def _believed(rivals_believe: Any, demand: AmbiguitySet) -> tuple[float, float]:
    least, most = checks.pair("rivals_believe", rivals_believe, 0.0)
    low, high = demand.support
    if low < least or high > most:
        raise InputError(
            f"its private range [{low:g}, {high:g}] lies outside rivals_believe = [{least:g}, {most:g}], "
            "which must contain it"
        )
    return least, most
