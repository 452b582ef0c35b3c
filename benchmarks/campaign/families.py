"""The families of problems, and which problem a number stands for."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.campaign.cases import Case
from benchmarks.campaign.draws import games, laws, moments, sets
from benchmarks.campaign.draws.decisions import ex_ante, expectation, one_demand, two_demands
from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.draws.ill_posed import ill_posed

# Each family's weight, which is lower where problems are slow, and its draw.
FAMILIES: dict[str, tuple[float, Callable[[Dice], Case]]] = {
    "range": (4, partial(one_demand, draw=moments.plain_range)),
    "few-moments": (12, partial(one_demand, draw=moments.few_moments)),
    "many-moments": (5, partial(one_demand, draw=moments.many_moments)),
    "mixed-facts": (5, partial(one_demand, draw=moments.mixed_facts)),
    "mean-range": (0.5, partial(one_demand, draw=moments.mean_range)),
    "symmetric": (2, partial(one_demand, draw=moments.symmetric)),
    "unimodal": (1, partial(one_demand, draw=moments.unimodal)),
    "discrete": (7, partial(one_demand, draw=laws.discrete)),
    "scipy-law": (3, partial(one_demand, draw=laws.scipy_law)),
    "belief": (7, partial(one_demand, draw=sets.belief)),
    "contamination": (7, partial(one_demand, draw=sets.contamination)),
    "wasserstein": (6, partial(one_demand, draw=sets.wasserstein)),
    "divergence": (6, partial(one_demand, draw=sets.divergence)),
    "band": (6, partial(one_demand, draw=sets.band)),
    "finite-set": (1, partial(one_demand, draw=sets.finite_set)),
    "intersection": (1, partial(one_demand, draw=sets.intersection)),
    "own-set": (5, partial(one_demand, draw=sets.own_set)),
    "ex-ante-regret": (2, ex_ante),
    "bound": (3, expectation),
    "covariance": (3, partial(two_demands, draw=laws.covariance)),
    "scenarios": (2, partial(two_demands, draw=laws.scenarios)),
    "normal-pair": (0.3, partial(two_demands, draw=laws.normal)),
    "spillover-ranges": (7, games.ranges),
    "spillover-laws": (1, games.known_laws),
    "spillover-marginals": (1, games.marginals),
    "proportional": (2, games.proportional),
    "ill-posed": (3, ill_posed),
}
_EDGES = np.cumsum([weight for weight, _ in FAMILIES.values()])


def family_of(seed: int, number: int) -> str:
    return list(FAMILIES)[_EDGES.searchsorted(np.random.default_rng([seed, number, 0]).uniform(0, _EDGES[-1]))]


def draw(family: str, seed: int, number: int) -> Case:
    return FAMILIES[family][1](Dice(np.random.default_rng([seed, number, 1])))
