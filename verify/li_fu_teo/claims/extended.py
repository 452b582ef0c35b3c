"""Section 2.2: model P₁ and Theorem 1, tried on the capacity model of section 4."""

from typing import Any

import numpy as np

import nvmodels as nv
from verify import AtMost, Erratum, Vector
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.capacity import OVER, THIRDS, THIRDS_IN_WORDS, TWO, Buyer
from verify.li_fu_teo.laws import Array


def _extended(buyer: Buyer, order: Any = None) -> nv.Result:
    return nv.formulate(buyer.problem, extended=True, order=order).solve()


def _extended_multipliers(buyer: Buyer) -> list[float]:
    found = _extended(buyer, buyer.solved().order).multipliers
    return [found[f"a_{source + 1}"] for source in range(buyer.sources)]


def _placed_order(buyer: Buyer) -> Array:
    return buyer.between(forms.capacity_law(*buyer.stated).values)


def _is_best_for_some_law(buyer: Buyer, order: Array) -> bool:
    """Whether a law of the set meets the first-order conditions, P(d ≤ Qᵢ) ≥ αᵢ and P(d ≥ Qᵢ) ≥ 1 − αᵢ."""
    conditions: dict[Any, Any] = {}
    for total, level in zip(order.cumsum(), forms.capacity_fractiles(*buyer.terms), strict=True):
        conditions |= {(0, total): (level, 1), (total, np.inf): (1 - level, 1)}
    try:
        nv.evaluate(buyer.problem, buyer.problem.demand & nv.Moments(probabilities=conditions), order)
    except nv.EmptyAmbiguitySet:
        return False
    return True


def _extended_value(buyer: Buyer) -> nv.Result | float:
    """A refusal counts as an unbounded P₁ only if a second program finds no law that meets its constraints."""
    order = _placed_order(buyer)
    try:
        return _extended(buyer, order)
    except nv.InputError:
        if _is_best_for_some_law(buyer, order):
            raise
        return np.inf


family = Family(Buyer, OVER, Buyer.operates, samples=8)
family.add(
    "theorem-1-value",
    "If the game has an equilibrium, Z* = Z₁*: model P₁, with the first-order conditions as moment constraints, has "
    "the value of model P. Both sides are programs, for 1 to 4 sources.",
    Buyer.solved,
    _extended,
)
family.add(
    "theorem-1-multipliers",
    "If the game has an equilibrium, model P₁ has an optimal solution with every aᵢ = 0: the one at the robust order.",
    lambda _: 0.0,
    _extended_multipliers,
)
family.add(
    "model-p1",
    "(2.6) maximises over Q as well as over y and a, and by Theorem 1 its value is Z*. So at no Q is it above Z*.",
    lambda buyer: forms.capacity_value(*buyer.stated),
    _extended_value,
    lambda buyer: (_placed_order(buyer) > 0).all(),
    over=TWO | {"places": Vector(2, (0.5, 1.1))},
    kind=AtMost(),
    samples=2,
    erratum=Erratum(
        "misprint",
        "Q is listed under the max of (2.6), (3.2) and (4.6), but (2.5) minimises over it, and only y and a come from "
        "duality. The value is above Z* at a Q that is not a best response to the worst case, and it is unbounded at "
        f"one that is a best response to no law. With a min over Q, Theorem 1 holds. {THIRDS_IN_WORDS}",
        witness=THIRDS | {"places": [1.1, 0.5]},
        repaired="theorem-1-value",
        confirmed="a linear program over the laws on a grid that meet the first-order conditions",
    ),
)
