import numpy as np
import pytest

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        (
            {"mean": 100, "std": 200, "mad": 20, "moments": {3: (0, 1e9)}, "support": (0, 200)},
            "std = 200 is impossible with mean = 100 on support [0, 200]: the most is 100",
        ),
        ({"mean": 100, "moments": {3: 9e5}}, "moment 3 = 900000 is impossible with mean = 100: the least is 1000000"),
        ({"mean": 300, "std": 5, "support": (0, 200)}, "mean = 300 is impossible on support [0, 200]: the most is 200"),
        ({"mean": 0, "std": 5}, "std = 5 is impossible with mean = 0: the most is 0"),
        ({"mean": 100, "std": 10, "mad": 20}, "std = 10 is impossible with mean = 100 and mad = 20: the least is 20"),
        (
            {"mean": 100, "probabilities": {(0, 50): 0.7, (60, 500): (0.5, 1)}},
            "probability [60, 500] in [0.5, 1] is impossible with probability [0, 50] = 0.7: the most is 0.3",
        ),
        (
            {"mean": 100, "std": 10, "mode": 70},
            "std = 10 is impossible with mean = 100 and mode = 70: the least is 17.3205",
        ),
        ({"mode": 70, "support": (0, 50)}, "mode = 70 is impossible on support [0, 50]"),
        (
            {"mean": 100, "std": 120, "symmetric": True},
            "std = 120 is impossible with mean = 100 and a symmetric law: the most is 100",
        ),
        (
            {"mean": (90, 110), "std": 150, "support": (0, 200)},
            "std = 150 is impossible with mean in [90, 110] on support [0, 200]",
        ),
    ],
)
def test_a_conflict_names_its_smallest_set_of_facts(facts, message):
    with pytest.raises(nv.EmptyAmbiguitySet) as caught:
        nv.solve(SHOP, nv.Moments(**facts))
    assert str(caught.value) == message


def test_a_conflict_is_found_even_for_a_product_that_orders_nothing():
    with pytest.raises(nv.EmptyAmbiguitySet, match=r"log1p ≥ 5 .* the most is 4\.61512"):
        nv.solve(nv.Newsvendor(4, 10), nv.Moments(mean=100).where(np.log1p, at_least=5))


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: nv.Moments(mean=float("nan")), "mean is NaN"),
        (lambda: nv.Moments(std=(30, 10)), "low end above"),
        (lambda: nv.Moments(support=(-1, 5)), "support = -1 cannot be negative"),
        (lambda: nv.Moments(moments={0: 1}), "power cannot be 0"),
        (lambda: nv.Moments(probabilities={(0, 5): 1.5}), "must be at most 1"),
        (lambda: nv.Moments(mean=100) & nv.Moments(mean=90), "mean = 90 is impossible with mean = 100"),
        (lambda: nv.Moments().where(np.log1p), "equals"),
        (lambda: nv.Moments().where(3, equals=1), "must be a function"),
        (lambda: nv.solve(SHOP, nv.Moments(std=30)), "give mean"),
        (lambda: nv.solve(SHOP, nv.Moments(symmetric=True)), "needs mean as one number"),
        (lambda: nv.solve(nv.Newsvendor(10, 4, penalty=1), nv.Moments(mean=(100, None))), "unbounded"),
        (
            lambda: nv.solve(SHOP, nv.Moments(100).where(lambda d: np.sqrt(200 - d), at_least=5, name="root")),
            "root has no",
        ),
        (lambda: nv.bound(lambda d: np.log(d - 50), nv.Moments(100, 30)), "no finite value at demand"),
    ],
)
def test_a_mistake_gets_a_message_that_names_it(attempt, words):
    with pytest.raises(nv.InputError, match=words):
        attempt()
