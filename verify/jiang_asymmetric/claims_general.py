"""Propositions 1 and 2, and the discussion of each."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import nvmodels as nv
import verify.jiang_asymmetric as forms
from verify import AtLeast, AtMost, Claim, Decreasing, Equilibrium, Increasing, Optimum, Vector, Whole
from verify.family import Family
from verify.jiang_competition import absolute_order, absolute_symmetric
from verify.jiang_competition.markets import ABSOLUTE, ALIKE, ONE, THREE, Market, market, markets, zero

_THREE = THREE(below=Vector(3, (0, 5)), above=Vector(3, (0, 60)))
_ALIKE = ALIKE(below=(0, 5), above=(0, 200))
_COMPETING = markets(A=20, B=70, above=30, p=(10, 60), c=(2, 25), o=(0.05, 1), N=Whole(2, 4))


def width(m: Market) -> Any:
    return m.B - m.A + m.below + m.above


def data(m: Market) -> tuple[Any, ...]:
    """The arguments of a closed form for unlike shops."""
    return m.A, m.B, width(m), m.p, m.c, m.o


def _alike(m: Market) -> tuple[Any, ...]:
    return m.p[0], m.c[0], m.at["o"], m.at["N"]


def _highest_spillover(m: Market) -> Any:
    return nv.equilibrium(m.game()).details["spillover_ranges"][:, 1]


def _rewritten_spillover(m: Market) -> Any:
    return m.o @ np.maximum(m.B - forms.equilibrium(*data(m)) + m.c / m.p * (m.below + m.above), 0.0)


def _other_type(m: Market) -> Any:
    """Another private range for the first shop, within the believed one."""
    return np.minimum(m.believed[0][0] + np.sort(m.at["ends"]) * width(m)[0], m.believed[1][0])


def _order_of_other_type(m: Market) -> float:
    low, high = _other_type(m)
    return absolute_order(low, high + forms.spillover(*data(m)[2:])[0], m.p[0], m.c[0])


def _ex_ante_order(m: Market) -> float:
    known = nv.Moments(support=(m.A[0], m.B[0] + _highest_spillover(m)[0]))
    return nv.solve(m.shop(), known, ABSOLUTE).order


def _condition_8(m: Market) -> Any:
    return m.o @ (m.c / m.p * width(m)) <= m.c / (m.p - m.c) * (m.B - m.A)


def _overstocking_ratio(m: Market) -> float:
    """The believed width, over the private one, at which the like shops order exactly B."""
    private = m.B[0] - m.A[0]
    return 1 + zero(lambda ratio: replace(m, above=ratio * private).orders()[0] - m.B[0], 0.0, 1e9)


def _effect(m: Market) -> float:
    """What the asymmetry of information adds to each like shop's order."""
    return m.orders()[0] - replace(m, below=0.0, above=0.0).orders()[0]


def _effect_at(order: float, **at: Any) -> float:
    return _effect(market(**at | {"p": order}))


def _largest_effect(m: Market) -> float:
    from scipy.optimize import minimize_scalar

    prices, options = (m.c[0] * 1.01, m.c[0] * 4), {"xatol": 1e-5 * m.c[0]}
    return -minimize_scalar(lambda price: -_effect_at(price, **m.at), bounds=prices, options=options).fun


def _price_is(side: str, m: Market) -> bool:
    return side == ("above" if m.p[0] >= forms.peak_price(*_alike(m)[1:]) else "below")


def _either_way() -> list[float]:
    """The direction in which the first shop's order moves with the second's asymmetry, in two markets of three."""
    ways = []
    for shares in ([0.5, 0, 0, 0, 0, 0], [0, 0.5, 0, 0, 0, 0.5]):
        before, after = (market(A=[20] * 3, B=70, p=20, c=10, o=shares, above=[0, above, 0]) for above in (0, 20))
        ways.append(np.sign(after.orders()[0] - before.orders()[0]))
    return ways


def _rises(name: str, words: str, family: Family[Market], program: Any, parameter: str) -> Claim:
    return family.claim(name, words, None, program, kind=Increasing(parameter), samples=8)


def _first_order(m: Market) -> float:
    return m.orders()[0]


CLAIMS = [
    _THREE.claim(
        "prop-1",
        "With E_i = Σ_j o_ij(1 − c_j/p_j)(c_j W_j/(p_j − c_j) − E_j)⁺, where W_j is the width of the widest believed "
        "range, Q_i = (c_i/p_i)A_i + (1 − c_i/p_i)(B_i + E_i) is an equilibrium.",
        lambda m: forms.equilibrium(*data(m)),
        Market.game,
        kind=Equilibrium(),
    ),
    _THREE(ends=Vector(2, (0, 1))).claim(
        "prop-1-strategy",
        "Equation (7) gives a shop's order for every private range within the believed one, with the same E_i.",
        _order_of_other_type,
        lambda m: nv.equilibrium(m.game()).strategies["1"](*_other_type(m)),
        lambda m: m.above[0] > 0.001,
    ),
    _THREE.claim(
        "prop-1-spillover",
        "The most demand that shop i allows for from its rivals is E_i, which depends on their ranges only by W_j.",
        lambda m: forms.spillover(*data(m)[2:]),
        _highest_spillover,
    ),
    _THREE.claim(
        "prop-1-spillover-rewritten",
        "E_i = Σ_j o_ij(B_j − Q_j + (c_j/p_j)Θ_j)⁺, where Θ_j = W_j − (B_j − A_j).",
        _rewritten_spillover,
        _highest_spillover,
    ),
    _THREE.claim(
        "ex-ante-equivalence",
        "Section 3: the equilibrium order (7), found for ex-post regret, also solves the shop's ex-ante program.",
        lambda m: forms.equilibrium(*data(m))[0],
        _ex_ante_order,
        samples=6,
    ),
    ONE(above=(0, 60)).claim(
        "monopoly-overflow",
        "Without spillover a shop orders Q^NV, so its unmet demand is at most B − Q^NV = (c/p)(B − A).",
        lambda m: m.c / m.p * (m.B - m.A),
        lambda m: m.B - m.orders(),
        samples=12,
    ),
    _THREE.claim(
        "competition-raises-orders",
        "Each competing shop orders at least Q^NV = (c_i/p_i)A_i + (1 − c_i/p_i)B_i.",
        lambda m: absolute_order(*m.shops),
        Market.orders,
        kind=AtLeast(),
    ),
    _THREE.claim(
        "prop-2a",
        "If Σ_j o_ij(c_j/p_j)W_j ≤ c_i(B_i − A_i)/(p_i − c_i) for each i, which is (8), then E = M⁻¹n, with "
        "M_ij = δ_ij + o_ij(1 − c_j/p_j) and n_i = Σ_j o_ij(c_j/p_j)W_j.",
        lambda m: forms.interior(*data(m)),
        Market.orders,
        _condition_8,
    ),
    _THREE.claim(
        "prop-2a-bound",
        "Under (8), Q_i ≤ B_i.",
        lambda m: m.B,
        Market.orders,
        _condition_8,
        kind=AtMost(tight=False),
    ),
    _ALIKE.claim(
        "prop-2b",
        "N like shops each order Q^NV + (c/p)W·x/(1 + x), where x = o(N − 1)(1 − c/p).",
        lambda m: forms.symmetric(*data(m)[:3], *_alike(m)),
        Market.orders,
    ),
    _rises("prop-2b-share", "The order of N like shops rises with the share o.", _ALIKE, _first_order, "o"),
    _rises("prop-2b-players", "The order of N like shops rises with N.", _ALIKE, _first_order, "N"),
    _rises("prop-2b-asymmetry", "The order of N like shops rises with Θ.", _ALIKE, _first_order, "above"),
    _rises("eq-12-margin", "With Θ = 0, the order of N like shops rises with p − c.", ALIKE, _first_order, "p"),
    ALIKE(o=(0.05, 1)).claim(
        "eq-11",
        "N like shops order more than B once W/(B − A) passes 1 + 1/(o(N − 1)(1 − c/p)).",
        lambda m: forms.overstocking_ratio(*_alike(m)),
        _overstocking_ratio,
        lambda m: m.p > 1.01 * m.c,
        samples=6,
    ),
    _ALIKE.claim(
        "eq-12",
        "N like shops each order (c/p̂)A + (1 − c/p̂)B + Θ(c/p)(p̂ − p)/p̂, where p̂ = p + o(p − c)(N − 1).",
        lambda m: absolute_symmetric(m.A, m.B, *_alike(m)) + forms.asymmetry_effect(m.below + m.above, *_alike(m)),
        Market.orders,
    ),
    _rises("effect-share", "The effect of Θ on like shops' order rises with o.", _COMPETING, _effect, "o"),
    _rises("effect-players", "The effect of Θ on like shops' order rises with N.", _COMPETING, _effect, "N"),
    _COMPETING(p=60).claim(
        "effect-peak",
        "The effect of Θ on like shops' order is largest at the price c(1 + √(1 − g/(1 + g))), where g = o(N − 1).",
        lambda m: forms.peak_price(*_alike(m)[1:]),
        _largest_effect,
        kind=Optimum(value=_effect_at),
        samples=4,
    ),
    *(
        _COMPETING.claim(
            f"effect-{name}-{side}",
            f"{side.capitalize()} that price, the effect of Θ {'rises' if rises else 'falls'} with the {name}.",
            None,
            _effect,
            partial(_price_is, side),
            kind=(Increasing if rises else Decreasing)(name[0]),
            samples=6,
        )
        for name, side, rises in (
            ("price", "above", False),
            ("cost", "above", True),
            ("price", "below", True),
            ("cost", "below", False),
        )
    ),
    Claim(
        "three-shops-either-way",
        lambda: [1, -1],
        _either_way,
        statement="With more than two shops, Q_i may rise or fall with Θ_j: it rises if j spills to i, and falls if j "
        "spills only to a third shop that spills to i.",
    ),
]
