"""The markets over which both papers' claims range, and the programs that are solved in them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import nvmodels as nv
from verify import Vector, Whole
from verify.family import Family

ABSOLUTE, RELATIVE = "absolute-regret", "relative-regret"
_RANGES = {"A": (5, 60), "B": (10, 120), "p": (10, 50), "c": (1, 20)}


@dataclass(frozen=True, eq=False)
class Market:
    """Shops along each array, in the paper's letters. `at` holds all the claim's parameters.

    Rivals believe that a shop's demand can lie as much as `below` under A and `above` over B.
    """

    A: Any
    B: Any
    p: Any
    c: Any
    o: Any
    below: Any
    above: Any
    at: Mapping[str, Any]

    @property
    def shops(self) -> tuple[Any, Any, Any, Any]:
        return self.A, self.B, self.p, self.c

    @property
    def first(self) -> tuple[Any, Any, Any, Any]:
        return self.A[0], self.B[0], self.p[0], self.c[0]

    @property
    def believed(self) -> tuple[Any, Any]:
        return self.A - self.below, self.B + self.above

    @property
    def valid(self) -> bool:
        """The papers' standing assumptions."""
        shops = (self.below <= self.A) & (self.A < self.B) & (self.c < self.p)
        return bool(shops.all() and self.o.sum(axis=0).max() <= 1)

    def game(self, criterion: str = ABSOLUTE, laws: Any = None) -> nv.SpilloverGame:
        """The game on ranges, or the one in which the shops know `laws`."""
        players = []
        for i, (low, high, price, cost, *believed) in enumerate(zip(*self.shops, *self.believed, strict=True)):
            shares = {str(j + 1): share for j, share in enumerate(self.o[:, i].tolist()) if j != i}
            known, rule = (nv.Moments(support=(low, high)), criterion) if laws is None else (laws[i], "maximin")
            private = believed if laws is None and believed != [low, high] else None
            players.append(nv.Player(str(i + 1), nv.Newsvendor(price, cost), known, rule, shares, private))
        return nv.SpilloverGame(players)

    def orders(self, criterion: str = ABSOLUTE) -> Any:
        return nv.equilibrium(self.game(criterion)).orders

    def uniform(self) -> list[Any]:
        from scipy.stats import uniform

        laws = {ends: uniform(ends[0], ends[1] - ends[0]) for ends in set(zip(self.A, self.B, strict=True))}
        return [laws[ends] for ends in zip(self.A, self.B, strict=True)]

    def shop(self, **limits: float) -> nv.Newsvendor:
        """The first shop's model."""
        return nv.Newsvendor(self.p[0], self.c[0], **limits)  # type: ignore[arg-type]

    def problem(self, criterion: str, **limits: float) -> nv.Problem:
        """The first shop by itself, as one decision on its range."""
        return nv.Problem(self.shop(**limits), nv.Moments(support=(self.A[0], self.B[0])), criterion)

    def overstocking_share(self, criterion: str) -> float:
        """The share o_12 at which the first shop of two orders exactly its highest demand."""

        def excess(share: float) -> float:
            return replace(self, o=np.array([[0, share], self.o[1]])).orders(criterion)[0] - self.B[0]

        return zero(excess, 0.0, 1.0)


def zero(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-13, rtol=1e-9))


def market(**at: Any) -> Market:
    """A market from parameters that are the same for all shops (A), arrays (A), or one for each of two (A1, A2)."""
    count = at.get("N") or (2 if "o12" in at else np.size(at["A"]))
    table = np.empty((6, count))
    for row, name in zip(table, ("A", "B", "p", "c", "below", "above"), strict=True):
        row[:] = at[name] if name in at else [at.get(f"{name}{i + 1}", 0.0) for i in range(count)]
    low, high, price, cost, below, above = table
    spill = np.zeros((count, count))
    spill[~np.eye(count, dtype=bool)] = [at["o12"], at["o21"]] if "o12" in at else at.get("o", 0.0)
    return Market(low, high, price, cost, spill, below, above, at)


def markets(**over: Any) -> Family[Market]:
    """The markets within some ranges that meet the papers' standing assumptions."""
    return Family(market, over, lambda m: m.valid, samples=16)


# A single shop stands for one whose rivals' orders are fixed: its B is then the paper's B^E.
ONE = markets(**_RANGES)
ALIKE = ONE(o=(0, 1), N=Whole(2, 6))
TWO = markets(**{f"{name}{i}": ends for i in (1, 2) for name, ends in _RANGES.items()}, o12=(0, 1), o21=(0, 1))
THREE = markets(**{name: Vector(3, ends) for name, ends in _RANGES.items()}, o=Vector(6, (0, 0.5)))
