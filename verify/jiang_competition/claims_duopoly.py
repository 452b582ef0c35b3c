"""Proposition 6: two unlike shops under absolute regret."""

from typing import Any

import verify.jiang_competition as forms
from verify import Decreasing, Increasing
from verify.jiang_competition.absolute import incoming
from verify.jiang_competition.markets import ABSOLUTE, TWO, Market


def _below(m: Market) -> Any:
    return incoming(m.o) <= forms.absolute_thresholds(*m.shops)


def _static(name: str, words: str, kind: Any) -> Any:
    statement = f"In case (a) of Proposition 6, the first shop's order {words}."
    return TWO.claim(f"prop-6a-{name}", statement, None, lambda m: m.orders()[0], _below, kind=kind, samples=12)


CLAIMS = [
    TWO.claim(
        "prop-6-threshold",
        "Shop i of two orders more than B_i once o_ij passes ō_ij = c_i p_j(B_i − A_i)/((p_i − c_i)c_j(B_j − A_j)).",
        lambda m: forms.absolute_thresholds(*m.shops)[0],
        lambda m: m.overstocking_share(ABSOLUTE),
        lambda m: forms.absolute_thresholds(*m.shops)[0] < 1,
        samples=6,
    ),
    TWO.claim(
        "prop-6a",
        "If neither share passes its threshold, Q_i = (Q_i^NV + m_i o_ij(c_j/p_j)(B_j − A_j) − L·B_i)/(1 − L), where "
        "m_i = 1 − c_i/p_i and L = m_1 m_2 o_12 o_21.",
        lambda m: forms.absolute_duopoly(*m.shops, m.o),
        Market.orders,
        _below,
    ),
    TWO.claim(
        "prop-6b",
        "If only o_ji passes its threshold, Q_i = Q_i^NV and Q_j = Q_j^NV + (1 − c_j/p_j)o_ji(c_i/p_i)(B_i − A_i).",
        lambda m: forms.absolute_duopoly(*m.shops, m.o),
        Market.orders,
        lambda m: _below(m).sum() == 1,
        branch=lambda m: "j = 2" if _below(m)[0] else "j = 1",
    ),
    TWO.claim(
        "prop-6-overstocking",
        "Q_i > B_i exactly where o_ij > ō_ij, which never holds for both shops. Each side lists 1 for true.",
        lambda m: [*~_below(m), 0],
        lambda m: [*(over := m.orders() > m.B), over.all()],
        branch=lambda m: "neither" if _below(m).all() else "one",
    ),
    _static("own-share", "rises with the share o_12 that it receives", Increasing("o12")),
    _static("rival-range", "rises with the width of the rival's range", Increasing("B2")),
    _static("own-margin", "rises with its own margin", Increasing("p1")),
    _static("rival-margin", "falls as the rival's margin rises", Decreasing("p2")),
    _static("rival-share", "falls as the share o_21 that it loses rises", Decreasing("o21")),
]
