"""Section 6 and its lemmas in the appendix: relative regret."""

from typing import Any

import nvmodels as nv
import verify.jiang_competition as forms
from verify import AtLeast, AtMost, Certified, Equilibrium, Erratum, Optimum
from verify.jiang_competition.absolute import incoming, other
from verify.jiang_competition.claims_absolute import order_and_value, within_range
from verify.jiang_competition.claims_baseline import FACING, RIVAL_BELOW, facing, stocks_its_lowest
from verify.jiang_competition.markets import ALIKE, ONE, RELATIVE, THREE, TWO, Market
from verify.readings import certified

_EX_POST = "ex-post-relative-regret"
_BASE = {"A": 20, "B": 70, "p": 20, "c": 10}
_ORDERING = ONE(Q=(5, 120))
_SHARING = TWO(o12=(0.02, 1), o21=(0.02, 1))
_GRID = "a grid search for a better deviation"


def _orders(m: Market) -> Any:
    return m.orders(_EX_POST)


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


def _ratio(result: nv.Result) -> Certified:
    """(28) at its worst: the reciprocal of the guaranteed share, if all laws give the profit the same sign."""
    share = certified(result)
    return Certified(1 / share.value, share.error / (abs(share.value) - share.error) ** 2)


def _ratio_of_order(m: Market) -> Certified:
    return _ratio(nv.evaluate(m.problem(RELATIVE), order=m.at["Q"]))


def _lowest_ratio(m: Market) -> Certified:
    return min(_ratio_of_order(m), _ratio(nv.solve(m.problem(RELATIVE))), key=lambda ratio: ratio.value)


def _least_ratio(m: Market) -> float:
    return m.B[0] / forms.relative_order(*m.first)


def _never_loses(m: Market) -> bool:
    """With room for the ratio (28), which has a pole at Q = pA/c, to be computed."""
    return bool(m.at["Q"] < 0.999 * m.p[0] * m.A[0] / m.c[0])


CLAIMS = [
    _ORDERING.claim(
        "eq-a27",
        "An order Q in [A, B^E] guarantees the share min((pA − cQ)/((p − c)A), Q/B^E) of the ex-post best profit.",
        lambda m: forms.relative_share(*m.first, m.at["Q"]),
        lambda m: nv.evaluate(m.problem(_EX_POST), order=m.at["Q"]),
        within_range,
        samples=8,
    ),
    FACING.claim(
        "prop-8-response",
        "In the game (22), where Q_j ≥ A_j, the best response is p_i A_i B_i^E/((p_i − c_i)A_i + c_i B_i^E).",
        lambda m: forms.relative_order(*facing(m)),
        lambda m: nv.best_response(m.game(_EX_POST), 0, [0.0, m.at["Q2"]]),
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
        lambda m: m.problem(_EX_POST),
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
            "The denominator must end in c·B, as it does after Proposition 8.",
            witness=_BASE,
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
        lambda m: m.overstocking_share(_EX_POST),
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
            "The first condition must compare o_ij with ō_ij, as the proof does, and not with ō_ji.",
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
        "prop-10b-upper-root",
        "If neither share passes its threshold, then α⁺ ≤ 0 for both shops and (Q_1^α+, Q_2^α+) is an equilibrium.",
        lambda m: forms.relative_roots(*m.shops, m.o, sign=1),
        lambda m: m.game(_EX_POST),
        _below,
        kind=Equilibrium(),
        erratum=Erratum(
            "misprint",
            'The proof treats α⁺ ≤ 0 and Q^α+ ≤ B as conditions, so an "if" is missing. The equilibrium is unique, '
            "and it is the other root.",
            witness=RIVAL_BELOW,
            repaired="prop-10b",
            confirmed=_GRID,
        ),
        samples=8,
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
    THREE.claim(
        "prop-11",
        "The solution of (23) is also an equilibrium under ex-ante relative regret.",
        lambda m: forms.relative_equilibrium(*m.shops, m.o),
        lambda m: m.game(RELATIVE),
        kind=Equilibrium(),
        samples=12,
    ),
    ONE.claim(
        "prop-11-equivalence",
        "On a range, the ex-post and the ex-ante programs of relative regret have the same order and share.",
        lambda m: order_and_value(m.problem(_EX_POST)),
        lambda m: order_and_value(m.problem(RELATIVE)),
        samples=6,
    ),
    ONE(Q=(1, 500)).claim(
        "lemma-a1",
        "The ratio (28), best profit over own profit, has the same minimax over all Q ≥ 0 as over "
        "[A, min(B^E, pA/c)]. So no order has a lower worst ratio than B^E/Q*.",
        _least_ratio,
        _lowest_ratio,
        lambda m: _never_loses(m) or m.at["Q"] > m.p[0] * m.B[0] / m.c[0],
        erratum=Erratum(
            "counterexample",
            "An order above pB^E/c loses money under every law, so its ratio is negative, and lower than that of any "
            "profitable order. The program (29) needs the restriction that the lemma derives; then it is sound.",
            witness=_BASE | {"Q": 200},
            repaired="lemma-a1-repaired",
            confirmed="enumerating two-point laws on a grid",
        ),
        samples=4,
    ),
    ONE(Q=(1, 500)).claim(
        "lemma-a1-repaired",
        "Among the orders that are profitable under every law, none has a lower worst ratio (28) than B^E/Q*.",
        _least_ratio,
        _lowest_ratio,
        _never_loses,
        samples=6,
    ),
    ONE.claim(
        "eq-a49",
        "The order Q = A has a worst ratio (28) of at most B^E/A.",
        lambda m: m.B[0] / m.A[0],
        lambda m: _ratio(nv.evaluate(m.problem(RELATIVE), order=m.A[0])),
        kind=AtMost(),
        samples=6,
    ),
    _ORDERING.claim(
        "lemma-a2",
        "For Q in [A, min(B^E, pA/c)], the highest expected profit over all orders and laws is "
        "max((p − c)A/(pA − cQ), B^E/Q).",
        lambda m: 1 / forms.relative_share(*m.first, m.at["Q"]),
        lambda m: nv.solve(m.shop(), nv.Discrete(m.B[:1])),
        lambda m: within_range(m) and _never_loses(m),
        erratum=Erratum(
            "misprint",
            "The left side of (A56) lacks the division by the profit of Q, which the proof has.",
            witness=_BASE | {"Q": 30},
            repaired="lemma-a2-repaired",
            confirmed="enumerating two-point laws on a grid",
        ),
        samples=4,
    ),
    _ORDERING.claim(
        "lemma-a2-repaired",
        "For Q in [A, min(B^E, pA/c)], the worst ratio (28) is max((p − c)A/(pA − cQ), B^E/Q).",
        lambda m: 1 / forms.relative_share(*m.first, m.at["Q"]),
        _ratio_of_order,
        lambda m: within_range(m) and _never_loses(m),
        samples=8,
    ),
]
