"""Section 7 and the appendix: the printed results, and what is observed about them."""

from typing import Any

import numpy as np

import nvmodels as nv
from verify import AtLeast, Certified, Choice, Claim, Equal, Erratum
from verify.jiang_competition.experiments import MEASURES, alike, compared, table_2, truncated_normal, unlike
from verify.jiang_competition.markets import ABSOLUTE, RELATIVE

TABLE_2 = np.array([
    (47.53, 347.75, 0.00, 1.00, -75.26, 337.12, -0.38),
    (50.00, 341.33, 6.41, 0.98, -100.00, 300.00, -0.50),
    (32.64, 312.93, 34.82, 0.90, 73.61, 560.42, 0.37),
    (20.00, 200.00, 147.75, 0.58, 200.00, 750.00, 0.21),
    (58.20, 1182.50, 0.00, 1.00, 218.03, 531.15, 0.36),
    (60.91, 1170.87, 11.62, 0.99, 190.91, 409.09, 0.32),
    (46.18, 1161.62, 20.87, 0.98, 338.24, 1072.07, 0.56),
    (20.00, 600.00, 582.50, 0.51, 600.00, 2250.00, 0.21),
    (75.05, 495.49, 0.00, 1.00, -350.51, 674.23, -1.75),
    (80.00, 482.67, 12.83, 0.97, -400.00, 600.00, -2.00),
    (35.61, 349.75, 145.74, 0.71, 43.91, 1265.86, 0.22),
    (20.00, 200.00, 295.49, 0.40, 200.00, 1500.00, 0.12),
    (45.60, 330.83, 0.00, 1.00, -55.96, 268.45, -0.28),
    (46.19, 330.48, 0.36, 1.00, -61.90, 261.90, -0.31),
    (31.48, 294.47, 36.36, 0.89, 85.24, 423.76, 0.43),
    (20.00, 200.00, 130.83, 0.60, 200.00, 550.00, 0.27),
    (49.29, 359.73, 0.00, 1.00, -92.89, 414.21, -0.46),
    (53.33, 341.98, 17.75, 0.95, -133.33, 333.33, -0.67),
    (33.67, 323.06, 36.67, 0.90, 63.32, 726.65, 0.32),
    (20.00, 200.00, 159.73, 0.56, 200.00, 1000.00, 0.17),
    (43.37, 165.13, 0.00, 1.00, -133.66, 259.68, -1.34),
    (44.68, 162.47, 2.66, 0.98, -146.84, 246.84, -1.47),
    (27.51, 135.82, 29.31, 0.82, 24.92, 414.30, 0.25),
    (20.00, 100.00, 65.13, 0.61, 100.00, 487.50, 0.17),
])  # fmt: skip
SYMMETRIC_SWEEPS = {"p": (20, 30), "B": (70, 120), "o": (0.1, 1.0)}
ASYMMETRIC_SWEEPS = {"p2": (12, 28), "B2": (30, 110), "o12": (0.1, 0.9)}

_PRINTED = Equal(decimals=2)
_NARROW = unlike(B2=30)
_NARROW_ORDERS = [45.42, 27.65]
_NARROW_REGRETS = [39.25, -19.78, 1.08]


def _narrow_regrets(informed: nv.SpilloverGame, benchmark: Any) -> list[float]:
    """Both shops' AbsReg and the second's RelReg under Rel-Reg, against the expected profits at other orders."""
    own, best = (np.asarray(informed.performance(at).expected_profit) for at in (_NARROW.orders(RELATIVE), benchmark))
    return [*(best - own), own[1] / best[1]]


def _narrow_as_stated() -> list[float]:
    informed = _NARROW.game(laws=truncated_normal(_NARROW))
    orders = nv.equilibrium(informed).orders
    return [*orders, *_narrow_regrets(informed, orders)]


def _narrow_if_uniform() -> Certified:
    """The error is what the rounding of the printed orders allows."""
    informed, steps = _NARROW.game(laws=_NARROW.uniform()), 0.005 * np.eye(3, 2, -1)
    regrets, *moved = np.array([_narrow_regrets(informed, orders) for orders in np.add(_NARROW_ORDERS, steps)])
    return Certified(regrets, np.abs(moved - regrets).sum(axis=0))


def _along(sweeps: Any, varied: str, part: float) -> dict[str, float]:
    return {varied: float(np.interp(part, [0, 1], sweeps[varied]))}


def _profit_steps(varied: str, part: float) -> Any:
    m = alike(**_along(SYMMETRIC_SWEEPS, varied, part))
    return -np.diff(compared(m, m.uniform())[:, 1, 0])


def _extra_orders(criterion: str, varied: str, part: float) -> Any:
    """What each shop orders under a criterion beyond its order under Exp-Rev."""
    m = unlike(**_along(ASYMMETRIC_SWEEPS, varied, part))
    return m.orders(criterion) - nv.equilibrium(m.game(laws=truncated_normal(m))).orders


def _in_figures_4_to_6(name: str, words: str, program: Any) -> Claim:
    over = {"varied": Choice(*ASYMMETRIC_SWEEPS), "part": (0, 1)}
    statement = f"Figures 4 to 6, a part of the way along each axis: {words}."
    return Claim(name, lambda: 0, program, over, kind=AtLeast(False), statement=statement, samples=4)


CLAIMS = [
    *(
        Claim(
            f"table-2-{name.lower()}",
            lambda column=column: TABLE_2[:, column],
            lambda column=column: table_2()[:, column],
            kind=_PRINTED,
            statement=f"The column {name} of Table 2: four methods in each of six symmetric games with uniform demand.",
        )
        for column, name in enumerate(MEASURES)
    ),
    Claim(
        "symmetric-ranking",
        lambda: 0.0,
        _profit_steps,
        {"varied": Choice(*SYMMETRIC_SWEEPS), "part": (0, 1)},
        kind=AtLeast(tight=False),
        statement="Figures 1 to 3: expected profit falls from Exp-Rev to Abs-Reg to Rel-Reg to Maximin.",
        samples=4,
    ),
    _in_figures_4_to_6(
        "abs-reg-orders-more",
        "the two shops together order more under Abs-Reg than under Exp-Rev",
        lambda varied, part: _extra_orders(ABSOLUTE, varied, part).sum(),
    ),
    _in_figures_4_to_6(
        "rel-reg-orders-less",
        "the two shops together order less under Rel-Reg than under Exp-Rev",
        lambda varied, part: -_extra_orders(RELATIVE, varied, part).sum(),
    ),
    Claim(
        "figure-5-robust-orders",
        lambda: [[45.00, 31.25], [31.19, 28.47]],
        lambda: [_NARROW.orders(ABSOLUTE), _NARROW.orders(RELATIVE)],
        kind=_PRINTED,
        statement="At B_2 = 30 the orders are (45.00, 31.25) under Abs-Reg and (31.19, 28.47) under Rel-Reg.",
    ),
    Claim(
        "figure-5-informed",
        lambda: [*_NARROW_ORDERS, *_NARROW_REGRETS],
        _narrow_as_stated,
        kind=_PRINTED,
        statement="At B_2 = 30, with truncated normal demand, Exp-Rev orders (45.42, 27.65). Rel-Reg then has the "
        "absolute regrets (39.25, −19.78), and the second shop's relative regret is 1.08.",
        erratum=Erratum(
            "misprint",
            "We could not reproduce these figures, and may misread the law: we take a normal law whose deviation is "
            "0.4 times its mean, conditioned on the range. The printed regrets follow from the printed orders if "
            "demand is uniform, although the equilibrium under uniform demand is (45.14, 27.63).",
            repaired="figure-5-informed-repaired",
            confirmed="solving equation (3) by quadrature, for the orders",
        ),
    ),
    Claim(
        "figure-5-informed-repaired",
        lambda: _NARROW_REGRETS,
        _narrow_if_uniform,
        kind=_PRINTED,
        statement="At B_2 = 30, with uniform demand and against the orders (45.42, 27.65), Rel-Reg has the absolute "
        "regrets (39.25, −19.78), and the second shop's relative regret is 1.08.",
    ),
]
