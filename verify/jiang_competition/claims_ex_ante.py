"""Section 6.2 and its lemmas in the appendix: ex-ante relative regret."""

import nvmodels as nv
import verify.jiang_competition as forms
from verify import AtMost, Certified, Equilibrium, Erratum
from verify.jiang_competition.claims_absolute import order_and_value, within_range
from verify.jiang_competition.claims_relative import BASE, EX_POST
from verify.jiang_competition.markets import ONE, RELATIVE, THREE, Market
from verify.readings import certified

_ORDERING = ONE(Q=(5, 120))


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
        lambda m: order_and_value(m.problem(EX_POST)),
        lambda m: order_and_value(m.problem(RELATIVE)),
        samples=6,
    ),
    ONE(Q=(1, 500)).claim(
        "lemma-a1",
        "No order has a lower worst ratio (28), best profit over own profit, than B^E/Q*, where Q* is in "
        "[A, min(B^E, pA/c)]. The ratio measures regret only for an order that never loses, so only those are tried.",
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
            "The left side of (A56) reads without the division by the profit of Q, which the proof has.",
            witness=BASE | {"Q": 30},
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
