"""Every built-in set against every criterion, held to the table in the manual."""

import re
from pathlib import Path

import cvxpy
import numpy as np
import pytest
import scipy.stats

import nvmodels as nv

LEVELS = [40, 70, 100, 130, 180]


class TwoForecasts(nv.AmbiguitySet):
    support = (40, 180)

    def worst_case(self, payoff):
        return min(nv.Discrete([40, 100]), nv.Discrete([70, 130, 180]), key=lambda law: law.expect(payoff))


SETS = {
    "`Moments`, a range above zero": lambda: nv.Moments(support=(40, 180)),
    "`Moments`, a range from zero": lambda: nv.Moments(support=(0, 180)),
    "`Moments`, with moments": lambda: nv.Moments(mean=100, mad=20),
    "`Moments`, with a shape": lambda: nv.Moments(mean=100, support=(40, 160), symmetric=True),
    "`Discrete`": lambda: nv.Discrete(LEVELS),
    "`Distribution`, nonnegative": lambda: nv.Distribution(scipy.stats.gamma(9, scale=11)),
    "`Distribution`, normal": lambda: nv.Distribution(scipy.stats.norm(100, 20)),
    "`Belief`": lambda: nv.Belief({(40, 70): 0.3, (70, 100, 130): 0.5, (180,): 0.2}),
    "`Contamination`": lambda: nv.Contamination(LEVELS, None, 0.2),
    "`Wasserstein`, type 1": lambda: nv.Wasserstein(LEVELS, 5),
    "`Wasserstein`, type 2": lambda: nv.Wasserstein(LEVELS, 5, type=2),
    "`Divergence`": lambda: nv.Divergence(LEVELS, 0.1),
    "`Band`, bounded support": lambda: nv.Band.kolmogorov_smirnov(LEVELS, radius=0.1, support=(10, 250)),
    "`Band`, unbounded support": lambda: nv.Band.kolmogorov_smirnov(LEVELS, radius=0.1),
    "`FiniteSet`": lambda: nv.FiniteSet(LEVELS, lambda p: [cvxpy.norm(p - 0.2) <= 0.1]),
    "an intersection": lambda: nv.Contamination(LEVELS, None, 0.3) & nv.Moments(mean=100),
    "your own `AmbiguitySet`": TwoForecasts,
    "`Covariance`": lambda: nv.Covariance(10, 2.5, 0.3),
    "`BivariateNormal`": lambda: nv.BivariateNormal(10, 2.5, 1.0),
    "`Discrete`, two demands": lambda: nv.Discrete([[5, 9], [12, 4], [10, 13]]),
}
CRITERIA = {
    "maximin": "maximin",
    "absolute regret": nv.AbsoluteRegret(),
    "relative regret": nv.RelativeRegret(),
    "ex-post absolute": nv.AbsoluteRegret(ex_post=True),
    "ex-post relative": nv.RelativeRegret(ex_post=True),
    "CVaR": nv.CVaR(0.3),
    "exponential utility": nv.Utility("exponential", aversion=0.005),
    "log utility": nv.Utility("log", wealth=900),
}
REASONS = {
    "no (1)": "can be zero",
    "no (2)": "no lower limit",
    "no (3)": "no upper limit",
    "no (4)": "only for one demand",
    "no (5)": "minimum of affine pieces",
}


def documented():
    page = (Path(__file__).parents[3] / "docs" / "criteria.md").read_text(encoding="utf-8")
    lines = re.search(r"^\| set \|.*?\n\n", page, re.DOTALL | re.MULTILINE).group().strip().splitlines()
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return {row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows}


def test_the_table_lists_every_public_set():
    public = {name: getattr(nv, name) for name in nv.__all__ if name[0].isupper()}
    kinds = {name for name, kind in public.items() if isinstance(kind, type) and issubclass(kind, nv.AmbiguitySet)}
    assert kinds == set(re.findall(r"`(\w+)`", " ".join(documented())))
    assert list(documented()) == list(SETS)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("name", SETS)
def test_every_set_meets_every_criterion_as_the_table_says(name, criterion):
    known, judge, cell = SETS[name](), CRITERIA[criterion], documented()[name][criterion]
    two = name in ("`Covariance`", "`BivariateNormal`", "`Discrete`, two demands")
    model = nv.Assembly([15, 12], 1, 2) if two else nv.Newsvendor(10, 4)
    if cell != "yes":
        with pytest.raises(nv.InputError, match=REASONS[cell]):
            nv.solve(model, known, judge)
        return
    best = nv.solve(model, known, judge)
    assert np.ptp(best.bounds) <= 1e-5 * max(1, abs(best.value))
    assert best.worst_case.probabilities.sum() == pytest.approx(1)
    other = nv.evaluate(model, known, best.order * 0.9 + 0.01, judge)
    sign = -1 if isinstance(judge, nv.AbsoluteRegret) else 1
    assert sign * other.value <= sign * best.value + 1e-9
