"""Section 5: absolute regret."""

from functools import partial
from typing import Any

import numpy as np

import nvmodels as nv
import verify.jiang_competition as forms
from verify import AtLeast, AtMost, Equilibrium, Erratum, Increasing, Optimum, Vector
from verify.jiang_competition.claims_baseline import FACING, RIVAL_BELOW, facing, stocks_its_lowest
from verify.jiang_competition.markets import ABSOLUTE, ALIKE, ONE, THREE, TWO, Market

_EX_POST = "ex-post-absolute-regret"
_ORDERING = ONE(Q=(5, 120))


def within_range(m: Market) -> bool:
    return bool(m.A[0] <= m.at["Q"] <= m.B[0])


def order_and_value(problem: nv.Problem) -> list[Any]:
    best = nv.solve(problem)
    return [best.order, best]


def _best_against_law(m: Market, **limits: float) -> nv.Result:
    return nv.solve(m.shop(**limits), nv.Discrete(m.A[0] + m.at["atoms"] * (m.B[0] - m.A[0])))


def _largest_advantage(m: Market) -> float:
    shop, known = m.shop(), nv.Moments(support=(m.A[0], m.B[0]))
    return nv.bound(lambda d: shop.profit(m.at["rival"], d) - shop.profit(m.at["Q"], d), known).upper


def _worst_regret(criterion: str, m: Market) -> nv.Result:
    return nv.evaluate(m.problem(criterion), order=m.at["Q"])


def _response(m: Market) -> float:
    return nv.best_response(m.game(), 0, [0.0, m.at["Q2"]])


def _condition_13(m: Market) -> Any:
    return m.o @ (m.c / m.p * (m.B - m.A)) <= m.c / (m.p - m.c) * (m.B - m.A)


def _cramer_as_it_reads(m: Market) -> Any:
    margin = 1 - m.c / m.p
    sides = forms.absolute_order(*m.shops) + margin[-1] * m.o @ m.B
    return np.linalg.solve(np.eye(len(margin)) + margin[:, None] * m.o, sides)


CLAIMS = [
    ONE(atoms=Vector(3, (0, 1))).claim(
        "lemma-1a",
        "For any law, the best expected profit is attained at an order in [A, B^E]. Here B stands for B^E.",
        lambda m: _best_against_law(m, min_order=m.A[0], max_order=m.B[0]),
        _best_against_law,
        samples=10,
    ),
    ONE.claim(
        "lemma-1b",
        "The least worst ex-ante regret is attained at an order in [A, B^E]. Here B stands for B^E.",
        lambda m: nv.solve(m.problem(ABSOLUTE, min_order=m.A[0], max_order=m.B[0])),
        lambda m: nv.solve(m.problem(ABSOLUTE)),
        samples=6,
    ),
    _ORDERING(rival=(5, 120)).claim(
        "prop-3",
        "For Q and a rival order R in [A, B^E], the law that most favours R puts all demand at R. Its advantage is "
        "c(Q − R) + p(R − Q)⁺.",
        lambda m: m.c[0] * (m.at["Q"] - m.at["rival"]) + m.p[0] * max(m.at["rival"] - m.at["Q"], 0.0),
        _largest_advantage,
        lambda m: within_range(m) and m.A[0] <= m.at["rival"] <= m.B[0],
        branch=lambda m: "R > Q" if m.at["rival"] > m.at["Q"] else "R ≤ Q",
        samples=8,
    ),
    *(
        _ORDERING.claim(
            name,
            f"The worst {when} regret of an order Q in [A, B^E] is max(c(Q − A), (p − c)(B^E − Q)).",
            lambda m: forms.absolute_regret(*m.first, m.at["Q"]),
            partial(_worst_regret, criterion),
            within_range,
            samples=8,
        )
        for name, when, criterion in (("eq-a14", "ex-ante", ABSOLUTE), ("eq-a25", "ex-post", _EX_POST))
    ),
    FACING.claim(
        "prop-4a",
        "In the game (10), where Q_j ≥ A_j, the best response is (c_i/p_i)A_i + (1 − c_i/p_i)B_i^E.",
        lambda m: forms.absolute_order(*facing(m)),
        _response,
        stocks_its_lowest,
    ),
    THREE.claim(
        "prop-4b",
        "The solution of Q_i = (c_i/p_i)A_i + (1 − c_i/p_i)(B_i + Σ_j o_ij(B_j − Q_j)⁺) is an equilibrium.",
        lambda m: forms.absolute_equilibrium(*m.shops, m.o),
        Market.game,
        kind=Equilibrium(),
    ),
    ONE.claim(
        "absolute-monopoly",
        "Section 5.1: a shop by itself has the least worst ex-ante regret at Q^NV = (c/p)A + (1 − c/p)B.",
        lambda m: forms.absolute_order(*m.first),
        lambda m: m.problem(ABSOLUTE),
        kind=Optimum(),
        samples=6,
    ),
    THREE.claim(
        "absolute-competition-raises-orders",
        "Section 5.1: each competing shop orders at least Q^NV.",
        lambda m: forms.absolute_order(*m.shops),
        Market.orders,
        kind=AtLeast(),
    ),
    THREE.claim(
        "prop-5a-bound",
        "If Σ_j o_ij(c_j/p_j)(B_j − A_j) ≤ c_i(B_i − A_i)/(p_i − c_i) for each i, which is (13), then Q_i ≤ B_i.",
        lambda m: m.B,
        Market.orders,
        _condition_13,
        kind=AtMost(tight=False),
    ),
    TWO.claim(
        "prop-5a",
        "Under (13) the equilibrium is det B_i / det A, with σ = Q_i^NV + (1 − c_N/p_N)Σ_j o_ij B_j in row i.",
        _cramer_as_it_reads,
        Market.orders,
        _condition_13,
        erratum=Erratum(
            "misprint",
            "The factor in σ reads 1 − c_N/p_N. Equation (12) gives 1 − c_i/p_i, for the shop of that row.",
            witness=RIVAL_BELOW | {"p1": 30},
            repaired="prop-5a-repaired",
            confirmed="a grid search for a better deviation",
        ),
    ),
    THREE.claim(
        "prop-5a-repaired",
        "Under (13) the equilibrium is det B_i / det A, with σ = Q_i^NV + (1 − c_i/p_i)Σ_j o_ij B_j in row i.",
        lambda m: forms.absolute_interior(*m.shops, m.o),
        Market.orders,
        _condition_13,
    ),
    THREE.claim(
        "prop-5b",
        "Under absolute regret at least one shop has Q_i ≤ B_i.",
        lambda m: 1.0,
        lambda m: (m.orders() / m.B).min(),
        kind=AtMost(tight=False),
    ),
    THREE.claim(
        "prop-5b-total",
        "Section 5.1: together the shops order no more than Σ_i B_i.",
        lambda m: m.B.sum(),
        lambda m: m.orders().sum(),
        kind=AtMost(tight=False),
    ),
    ALIKE.claim(
        "prop-5c",
        "N like shops each order (c/p̂)A + (1 − c/p̂)B, where p̂ = p + o(p − c)(N − 1).",
        lambda m: forms.absolute_symmetric(*m.shops, m.at["o"], m.at["N"]),
        Market.orders,
    ),
    *(
        ALIKE.claim(
            f"prop-5c-{name}",
            f"The order of N like shops rises with {words}.",
            None,
            lambda m: m.orders()[0],
            kind=Increasing(parameter),
            samples=12,
        )
        for name, words, parameter in (("share", "the share o", "o"), ("players", "N", "N"))
    ),
    THREE.claim(
        "prop-7",
        "The solution of (12) is also an equilibrium under ex-post absolute regret.",
        lambda m: forms.absolute_equilibrium(*m.shops, m.o),
        lambda m: m.game(_EX_POST),
        kind=Equilibrium(),
        samples=12,
    ),
    ONE.claim(
        "prop-7-equivalence",
        "On a range, the ex-post and the ex-ante programs of absolute regret have the same order and value.",
        lambda m: order_and_value(m.problem(_EX_POST)),
        lambda m: order_and_value(m.problem(ABSOLUTE)),
        samples=6,
    ),
]
