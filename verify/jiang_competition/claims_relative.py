"""Section 6.1: ex-post relative regret."""

from typing import Any

import nvmodels as nv
import verify.jiang_competition as forms
from verify import AtLeast, AtMost, Erratum, Optimum
from verify.jiang_competition.absolute import incoming, other
from verify.jiang_competition.claims_absolute import within_range
from verify.jiang_competition.claims_baseline import FACING, RIVAL_BELOW, facing, stocks_its_lowest
from verify.jiang_competition.markets import ALIKE, ONE, THREE, TWO, Market

EX_POST = "ex-post-relative-regret"
BASE = {"A": 20, "B": 70, "p": 20, "c": 10}
_ORDERING = ONE(Q=(5, 120))
_SHARING = TWO(o12=(0.02, 1), o21=(0.02, 1))
_GRID = "a grid search for a better deviation"


def _orders(m: Market) -> Any:
    return m.orders(EX_POST)


def _condition_24(m: Market) -> Any:
    unmet = m.c * m.B * (m.B - m.A) / ((m.p - m.c) * m.A + m.c * m.B)
    return m.p * m.A <= m.c * m.B * (1 + (m.B - m.A) / (m.o @ unmet))


def _condition_27(m: Market) -> Any:
    """With "or" between its two parts."""
    gap = other(m.p * m.A / m.c - m.B)
    return (gap <= 0) | (incoming(m.o) <= ((m.p / m.c - 1) * m.A + m.B) / gap)


def _below(m: Market) -> Any:
    return incoming(m.o) <= forms.relative_thresholds(*m.shops)


def _first_overstocks(m: Market) -> list[float]:
    return [forms.relative_overstock(*m.shops, m.o)[0], forms.relative_order(*m.shops)[1]]


def _residual_25(m: Market) -> Any:
    """The right side of (25), which has no positive parts, at the solution of (23)."""
    orders = forms.relative_equilibrium(*m.shops, m.o)
    return forms.relative_order(m.A, m.B + m.o @ (m.B - orders), m.p, m.c)


CLAIMS = [
    _ORDERING.claim(
        "eq-a27",
        "An order Q in [A, B^E] guarantees the share min((pA − cQ)/((p − c)A), Q/B^E) of the ex-post best profit.",
        lambda m: forms.relative_share(*m.first, m.at["Q"]),
        lambda m: nv.evaluate(m.problem(EX_POST), order=m.at["Q"]),
        within_range,
        samples=8,
    ),
    FACING.claim(
        "prop-8-response",
        "In the game (22), where Q_j ≥ A_j, the best response is p_i A_i B_i^E/((p_i − c_i)A_i + c_i B_i^E).",
        lambda m: forms.relative_order(*facing(m)),
        lambda m: nv.best_response(m.game(EX_POST), 0, [0.0, m.at["Q2"]]),
        stocks_its_lowest,
    ),
    THREE.claim(
        "prop-8",
        "An equilibrium under ex-post relative regret solves Q_i = p_i A_i B_i^E/((p_i − c_i)A_i + c_i B_i^E).",
        lambda m: forms.relative_equilibrium(*m.shops, m.o),
        _orders,
    ),
    ONE.claim(
        "relative-monopoly",
        "After Proposition 8: a shop by itself has the highest guaranteed share at Q^NV = pAB/((p − c)A + cB).",
        lambda m: forms.relative_order(*m.first),
        lambda m: m.problem(EX_POST),
        kind=Optimum(),
        samples=6,
    ),
    ONE.claim(
        "relative-monopoly-restated",
        "Before Proposition 10: Q^NV = pAB/((p − c)A + B).",
        lambda m: m.p * m.A * m.B / ((m.p - m.c) * m.A + m.B),
        _orders,
        erratum=Erratum(
            "misprint",
            "The denominator reads B for c·B, which it has after Proposition 8.",
            witness=BASE,
            repaired="relative-monopoly",
            confirmed=_GRID,
        ),
    ),
    THREE.claim(
        "relative-competition-raises-orders",
        "Section 6.1: each competing shop orders at least Q^NV.",
        lambda m: forms.relative_order(*m.shops),
        _orders,
        kind=AtLeast(),
    ),
    THREE.claim(
        "prop-9a-bound",
        "If p_i A_i ≤ c_i B_i(1 + (B_i − A_i)/Σ_j o_ij(B_j − Q_j^NV)) for each i, which is (24), then Q_i ≤ B_i.",
        lambda m: m.B,
        _orders,
        _condition_24,
        kind=AtMost(tight=False),
    ),
    THREE.claim(
        "prop-9a",
        "Under (24) the equilibrium solves the smooth system (25), which is (23) without the positive parts.",
        _residual_25,
        _orders,
        _condition_24,
    ),
    THREE.claim(
        "prop-9a-wide-range",
        "Section 6.1: a shop with p_i/c_i < B_i/A_i orders no more than B_i, whatever the spillover.",
        lambda m: m.B[0],
        lambda m: _orders(m)[0],
        lambda m: m.p[0] / m.c[0] < m.B[0] / m.A[0],
        kind=AtMost(tight=False),
    ),
    THREE.claim(
        "prop-9b",
        "Under relative regret at least one shop has Q_i ≤ B_i, and together they order no more than Σ_i B_i.",
        lambda m: 1.0,
        lambda m: [((orders := _orders(m)) / m.B).min(), orders.sum() / m.B.sum()],
        kind=AtMost(tight=False),
    ),
    ALIKE.claim(
        "prop-9c",
        "N like shops each order the smaller root of γcQ² − ((1 + γ)(pA + cB) − cA)Q + (1 + γ)pAB, with γ = o(N − 1).",
        lambda m: forms.relative_symmetric(*m.shops, m.at["o"] * (m.at["N"] - 1)),
        _orders,
    ),
    TWO.claim(
        "prop-10-threshold",
        "Shop i of two orders more than B_i once o_ij passes ō_ij = c_i B_i(B_i − A_i)/((p_i A_i − c_i B_i)"
        "(B_j − Q_j^NV)).",
        lambda m: forms.relative_thresholds(*m.shops)[0],
        lambda m: m.overstocking_share(EX_POST),
        lambda m: forms.relative_thresholds(*m.shops)[0] < 1,
        samples=6,
    ),
    TWO.claim(
        "prop-10-overstocking",
        "Q_i > B_i exactly where o_ij > ō_ij, which never holds for both shops. Each side lists 1 for true.",
        lambda m: [*~_below(m), 0],
        lambda m: [*(over := _orders(m) > m.B), over.all()],
        branch=lambda m: "neither" if _below(m).all() else "one",
    ),
    TWO.claim(
        "prop-10a",
        "If o_12 > ō_21 and o_21 ≤ ō_21, the equilibrium is (Q_1^β, Q_2^NV).",
        _first_overstocks,
        _orders,
        lambda m: m.o[0, 1] > forms.relative_thresholds(*m.shops)[1] >= m.o[1, 0],
        erratum=Erratum(
            "misprint",
            "The first condition reads o_ij > ō_ji. The proof has o_ij > ō_ij.",
            witness=RIVAL_BELOW | {"B2": 30, "p2": 40, "o12": 1, "o21": 0.1},
            repaired="prop-10a-repaired",
            confirmed=_GRID,
        ),
    ),
    TWO.claim(
        "prop-10a-repaired",
        "If o_12 > ō_12 and o_21 ≤ ō_21, the equilibrium is (Q_1^β, Q_2^NV).",
        _first_overstocks,
        _orders,
        lambda m: _below(m) == [False, True],
    ),
    _SHARING.claim(
        "prop-10b",
        "If neither share passes its threshold, the equilibrium is Q_i^α− = p_i A_i/c_i + α_i⁻.",
        lambda m: forms.relative_roots(*m.shops, m.o),
        _orders,
        _below,
    ),
    _SHARING.claim(
        "prop-10c-repaired",
        "If neither share passes its threshold, and for both shops B_j ≥ p_j A_j/c_j or "
        "o_ij ≤ ((p_i/c_i − 1)A_i + B_i)/(p_j A_j/c_j − B_j), the only equilibrium is (Q_1^α−, Q_2^α−).",
        lambda m: forms.relative_roots(*m.shops, m.o),
        _orders,
        lambda m: _below(m) & _condition_27(m),
    ),
]
