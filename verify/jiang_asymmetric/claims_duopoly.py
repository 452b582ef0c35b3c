"""Proposition 3, and its discussion."""

from typing import Any

import nvmodels as nv
import verify.jiang_asymmetric as forms
from verify import AtLeast, Certified, Decreasing, Increasing
from verify.jiang_asymmetric.claims_general import data, width
from verify.jiang_competition.absolute import incoming
from verify.jiang_competition.markets import TWO, Market, zero

_TWO = TWO(above1=(0, 100), above2=(0, 100))


def _thresholds(m: Market) -> Any:
    return forms.thresholds(width(m), m.p, m.c)


def _below(m: Market) -> Any:
    return incoming(m.o) <= _thresholds(m)


def _threshold_share(m: Market) -> float:
    """The share at which the first shop's widest type stops running short."""
    widest = Market(*m.believed, m.p, m.c, m.o, 0.0, 0.0, m.at)
    return widest.overstocking_share("absolute-regret")


def _overstocking_ratio(m: Market) -> float:
    """The believed width, over the private width at which the first shop's strategy orders exactly B."""
    strategy, (low, high) = nv.equilibrium(m.game()).strategies["1"], (ends[0] for ends in m.believed)
    return 1 / zero(lambda part: strategy(max(high - part * (high - low), low), high) - high, 0.0, 1.0)


def _expected_profit(m: Market) -> Certified:
    """The first shop's at the order Q1, if each demand is uniform on its private range."""
    judged = m.game().performance([m.at["Q1"], m.orders()[1]], m.uniform())
    assert judged.expected_profit is not None
    return Certified(judged.expected_profit[0], 1e-7 * m.p[0] * max(m.B[0], judged.orders[0]))


def _static(name: str, words: str, place: int, kind: Any) -> Any:
    statement = f"In the case of (14), {words}."
    return _TWO.claim(name, statement, None, lambda m: m.orders()[place], _below, kind=kind, samples=10)


CLAIMS = [
    _TWO.claim(
        "prop-3-threshold",
        "Nothing spills from shop i of two once o_ij passes ō_ij = c_i p_j W_i/((p_i − c_i)c_j W_j).",
        lambda m: _thresholds(m)[0],
        _threshold_share,
        lambda m: _thresholds(m)[0] < 1,
        samples=6,
    ),
    _TWO.claim(
        "prop-3a",
        "If neither share passes its threshold, Q_i = Q_i^NV + o_ij m_1 m_2 (c_i/p_i)W_i(ō_ji − o_ji)/"
        "(1 − o_12 o_21 m_1 m_2), where m_i = 1 − c_i/p_i.",
        lambda m: forms.duopoly(*data(m)),
        Market.orders,
        _below,
    ),
    _TWO.claim(
        "prop-3b",
        "If o_ij passes its threshold, o_ji does not. Then Q_i = Q_i^NV + (o_ij/ō_ij)(c_i/p_i)W_i and Q_j = Q_j^NV.",
        lambda m: forms.duopoly(*data(m)),
        Market.orders,
        lambda m: not _below(m).all(),
        branch=lambda m: "(15)" if _below(m)[0] else "(16)",
    ),
    _TWO.claim(
        "prop-3b-overstocking",
        "If o_12 > ō_12, the first shop orders more than B_1.",
        lambda m: m.B[0],
        lambda m: m.orders()[0],
        lambda m: not _below(m)[0],
        kind=AtLeast(tight=False),
    ),
    _TWO(above1=(1, 100), o12=(0.02, 1), o21=(0.02, 1)).claim(
        "eq-17",
        "In the case of (14), Q_1 > B_1 once W_1/(B_1 − A_1) passes (1/(o_12 o_21 m_1 m_2) − 1)/(ō_21/o_21 − 1).",
        lambda m: forms.duopoly_overstocking_ratio(*data(m)[2:])[0],
        _overstocking_ratio,
        lambda m: _below(m).all() and forms.duopoly_overstocking_ratio(*data(m)[2:])[0] < 1e4,
        samples=10,
    ),
    _static("rival-width", "Q_1 rises with the width W_2 that shop 1 believes", 0, Increasing("above2")),
    _static("own-width", "Q_1 falls as the width W_1 that shop 2 believes rises", 0, Decreasing("above1")),
    _static("rival-stocks-more", "Q_2 rises with Θ_1", 1, Increasing("above1")),
    _TWO(Q1=(5, 120)).claim(
        "hoarding-lowers-profit",
        "In the case of (14), the expected profit of any fixed order of the first shop falls as Θ_1 rises. Here each "
        "demand is uniform on its private range.",
        None,
        _expected_profit,
        _below,
        kind=Decreasing("above1"),
        samples=6,
    ),
]
