"""The closed forms of both papers take a stack of markets at once."""

import inspect

import numpy as np
import pytest

import verify.jiang_asymmetric as asymmetric
import verify.jiang_competition as competition

FORMS = [getattr(package, name) for package in (competition, asymmetric) for name in package.__all__]
RANGES = {
    "low": (10, 30),
    "high": (35, 90),
    "width": (80, 120),
    "price": (15, 40),
    "cost": (2, 12),
    "order": (20, 40),
    "orders": (20, 40),
    "share": (0.1, 1),
    "total_share": (0.1, 1),
    "players": (2, 2),
    "asymmetry": (0, 30),
}


@pytest.mark.parametrize("form", FORMS, ids=lambda form: form.__name__)
def test_a_stack_of_markets_gives_each_markets_own_answer(form):
    rng = np.random.default_rng(0)
    stacks = {name: rng.uniform(*ends, (7, 2)) for name, ends in RANGES.items()}
    stacks["spill"] = rng.uniform(0.1, 1, (7, 2, 2)) * [[0, 1], [1, 0]]
    arguments = [stacks[name] for name in inspect.signature(form).parameters if name != "sign"]
    singly = [form(*(stack[place].tolist() for stack in arguments)) for place in range(7)]
    assert form(*arguments) == pytest.approx(np.array(singly), rel=1e-12)


def test_shares_of_zero_give_the_monopolists_order():
    assert competition.uniform_equilibrium(20, 70, 20, 5, 0) == competition.absolute_order(20, 70, 20, 5)
    assert competition.relative_symmetric(20, 70, 20, 5, 0) == pytest.approx(competition.relative_order(20, 70, 20, 5))
