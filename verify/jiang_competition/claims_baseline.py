"""Sections 3 and 4: known laws, and maximin."""

from typing import Any

import numpy as np

import nvmodels as nv
from verify import Certified, Erratum
from verify.jiang_competition import absolute_order, highest_demand, uniform_equilibrium
from verify.jiang_competition.markets import ONE, THREE, TWO, Market

RIVAL_BELOW = {"A1": 20, "B1": 70, "p1": 20, "c1": 10, "A2": 20, "B2": 70, "p2": 20, "c2": 10, "o12": 0.5, "o21": 0.5}
FACING = TWO(Q2=(0, 130))  # the first of two shops, against any order of the second


def facing(m: Market) -> tuple[float, ...]:
    """(A, B^E, p, c) of the first shop."""
    return m.A[0], highest_demand(m.B, m.o, [0.0, m.at["Q2"]])[0], m.p[0], m.c[0]


def stocks_its_lowest(m: Market) -> bool:
    return bool(m.at["Q2"] >= m.A[1])


def _demand_range(m: Market) -> list[float]:
    """Read from two programs: maximin orders the lowest demand, and the regret of no order is a multiple of the top."""
    game, orders = m.game("maximin"), [0.0, m.at["Q2"]]
    return [nv.best_response(game, 0, orders), game.performance(orders).worst_absolute_regret[0] / (m.p[0] - m.c[0])]


def _service_levels(m: Market) -> list[float]:
    """The left side of (3) at the solved orders, by quadrature. Each law is F(x) = ((x − A)/(B − A))^k."""
    from scipy.integrate import quad
    from scipy.stats import powerlaw

    power, width = m.at["k"], m.B - m.A
    orders = nv.equilibrium(m.game(laws=[powerlaw(power, *place) for place in zip(m.A, width, strict=True)])).orders

    def level(i: int, j: int) -> float:
        def met(x: float) -> float:
            own = (orders[i] - m.o[i, j] * max(m.A[j] + x * width[j] - orders[j], 0.0) - m.A[i]) / width[i]
            return min(max(own, 0.0), 1.0) ** power * power * x ** (power - 1)

        spills = np.array([0.0, orders[i] - m.B[i], orders[i] - m.A[i]]) / m.o[i, j]
        return quad(met, 0, 1, points=((orders[j] + spills - m.A[j]) / width[j]).clip(0, 1), epsabs=1e-10)[0]

    return [level(0, 1), level(1, 0)]


def _uniform_orders(m: Market) -> Certified:
    solved = nv.equilibrium(m.game(laws=m.uniform()))
    return Certified(solved.orders, solved.details["order_error"])


def _worst_mean(m: Market) -> Any:
    return nv.evaluate(m.problem("maximin"), order=m.at["Q"])


def _best_total(m: Market) -> float:
    """The higher total of the sampled orders and the equilibrium. All profits are worst at the same demands."""
    game = m.game("maximin")
    profiles = [m.at["Q1"], m.at["Q2"]], nv.equilibrium(game).orders
    return max(game.performance(orders).worst_profit.sum() for orders in profiles)


_CENTRAL = TWO(Q1=(0, 120), Q2=(0, 120))

CLAIMS = [
    FACING.claim(
        "effective-demand",
        "Section 3: shop i's demand has the support [A_i, B_i + Σ_j o_ij(B_j − Q_j)⁺]. Here each rival orders "
        "Q_j ≥ A_j, as it does in every equilibrium. Below that, some spillover is certain.",
        lambda m: facing(m)[:2],
        _demand_range,
        stocks_its_lowest,
    ),
    TWO(o12=(0.01, 1), o21=(0.01, 1), k=(1, 3)).claim(
        "prop-1a",
        "With known continuous laws, an equilibrium has P(D_i ≤ Q_i) − P(D_i < Q_i < D_i^E) = (p_i − c_i)/p_i.",
        lambda m: 1 - m.c / m.p,
        _service_levels,
        samples=6,
        scale=1.0,
    ),
    ONE(o=(0.001, 1), N=2).claim(
        "prop-1b",
        "Two like shops with uniform demand order B + (B − A)(1 − √(1 + 2γc/p))/γ if (2 + 3γ)p ≥ 2c(1 + γ)², "
        "and else A + (B − A)√(2γ(p − c)/((1 + 2γ)p)). Here γ = o.",
        lambda m: uniform_equilibrium(*m.shops, m.at["o"]),
        _uniform_orders,
        branch=lambda m: "first" if (2 + 3 * m.o[0, 1]) * m.p[0] >= 2 * m.c[0] * (1 + m.o[0, 1]) ** 2 else "second",
        samples=12,
    ),
    ONE(o=0, N=2).claim(
        "prop-1b-no-spillover",
        "With uniform demand and γ = 0, each shop orders (c/p)A + (1 − c/p)B, as under absolute regret.",
        lambda m: absolute_order(*m.shops),
        _uniform_orders,
        samples=8,
    ),
    ONE.claim(
        "prop-2a",
        "The ex-ante maximin value is attained at an order in [A, B^E]. Here B stands for B^E.",
        lambda m: nv.solve(m.problem("maximin", min_order=m.A[0], max_order=m.B[0])),
        lambda m: nv.solve(m.problem("maximin")),
        samples=10,
    ),
    ONE(Q=(0, 130)).claim(
        "prop-2b",
        "The worst law puts all demand at A, so the worst expected profit is p·min(A, Q) − c·Q.",
        lambda m: m.p[0] * min(m.A[0], m.at["Q"]) - m.c[0] * m.at["Q"],
        _worst_mean,
        samples=12,
    ),
    ONE(Q=(0, 130)).claim(
        "prop-2c-equivalence",
        "The ex-post maximin problem, over demands, has the same objective as the ex-ante one, over laws.",
        lambda m: m.game("maximin").performance([m.at["Q"]]).worst_profit[0],
        _worst_mean,
        samples=12,
    ),
    THREE.claim(
        "prop-2c",
        "Under maximin the only equilibrium is Q_i = A_i.",
        lambda m: m.A,
        lambda m: m.orders("maximin"),
    ),
    _CENTRAL.claim(
        "maximin-centralised",
        "Section 4: centralised maximin management also orders Q_i = A_i, so no orders guarantee a total above "
        "Σ_i (p_i − c_i)A_i.",
        lambda m: (m.p - m.c) @ m.A,
        _best_total,
        erratum=Erratum(
            "counterexample",
            "If a customer is worth more at another shop, a central planner gains by leaving the first shop empty "
            "and stocking for its spillover. Proposition 2 is not affected.",
            witness=RIVAL_BELOW | {"p2": 50, "Q1": 0, "Q2": 30},
            repaired="maximin-centralised-repaired",
            confirmed="enumerating both demands on a grid",
        ),
    ),
    _CENTRAL.claim(
        "maximin-centralised-repaired",
        "If Σ_j o_ji(p_j − c_j) ≤ p_i − c_i for each shop i, no orders guarantee a total above Σ_i (p_i − c_i)A_i.",
        lambda m: (m.p - m.c) @ m.A,
        _best_total,
        lambda m: (m.p - m.c) @ m.o <= m.p - m.c,
    ),
]
