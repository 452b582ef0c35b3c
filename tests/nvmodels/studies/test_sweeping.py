import itertools
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)
PROBLEM = nv.Problem(SHOP, nv.Moments(mean=100, std=30))
FILE = 'model = {kind = "newsvendor", price = 10, cost = 4}\ndemand = {kind = "moments", mean = 100, std = 30}\n'
GAME = """
criterion = "absolute-regret"
game = {kind = "spillover"}
demand = {kind = "moments", support = [20, 80]}
player = [
    {name = "north", price = 10, cost = 4, spills_to = {"St. Ann" = 0.5}},
    {name = "St. Ann", price = 10, cost = 5, spills_to = {north = 0.3}},
]
"""


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "problem.toml").write_text(text)
        return path

    return save


def game(cost=4, share=0.5, high=80):
    north = nv.Player(
        "north", nv.Newsvendor(10, cost), nv.Moments(support=(20, high)), "absolute-regret", {"St. Ann": share}
    )
    other = nv.Player("St. Ann", nv.Newsvendor(10, 5), nv.Moments(support=(20, 80)), "absolute-regret", {"north": 0.3})
    return nv.SpilloverGame([north, other])


def test_a_problem_a_file_and_a_function_give_scarfs_orders(saved):
    def function(std, salvage):
        return nv.Problem(nv.Newsvendor(10, 4, salvage=salvage), nv.Moments(mean=100, std=std))

    over = {"std": np.array([10, 20]), "salvage": range(3)}
    odds = [(std, np.sqrt(6 / (4 - salvage))) for std, salvage in itertools.product(*over.values())]
    for subject in (PROBLEM, saved(FILE), function):
        frame = nv.sweep(subject, over)
        assert list(frame)[:5] == ["std", "salvage", "status", "order", "value"]
        assert frame["order"].tolist() == pytest.approx([100 + std / 2 * (odd - 1 / odd) for std, odd in odds])


def test_a_game_has_a_row_for_each_player(saved):
    over = {"north.cost": [3, 6], "north.spills_to.St. Ann": [0.9], "north.support.2": [120]}
    expected = np.concatenate([nv.equilibrium(game(cost, 0.9, 120)).orders for cost in (3, 6)])
    for subject in (game(), saved(GAME)):
        frame = nv.sweep(subject, over)
        assert frame["player"].tolist() == ["north", "St. Ann"] * 2
        assert frame["order"].tolist() == pytest.approx(expected)
        assert nv.sweep(subject, {"cost": [11]})["order"].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("make", "name", "values"),
    [
        (lambda x: (SHOP, nv.Moments(mean=100, moments={3: x})), "moments.3", [1.2e6, 1.4e6]),
        (lambda x: (SHOP, nv.Moments(mean=x, std=30).where(np.log1p, at_least=4.58)), "mean", [100, 101]),
        (lambda x: (SHOP, nv.Moments(mean=x) & nv.Moments(moments={2: 12_000})), "mean", [100, 101]),
        (lambda x: (SHOP, nv.Wasserstein([4, 9, 7], x)), "radius", [0.1, 1]),
        (lambda x: (SHOP, nv.Divergence([4, 9, 7], x)), "demand.radius", [0.1, 1]),
        (lambda x: (SHOP, nv.Contamination([4, 9, 7], epsilon=x)), "epsilon", [0.1, 0.5]),
        (lambda x: (SHOP, stats.gamma(9, scale=x)), "scale", [5, 11]),
        (lambda x: (SHOP, stats.gamma(x, scale=11)), "a", [5, 9]),
        (lambda x: (SHOP, nv.Discrete([4, 9, 7]), nv.CVaR(x)), "tail", [0.2, 0.9]),
        (lambda x: (SHOP, nv.Discrete([4, 9, 7]), x), "criterion", ["maximin", "absolute-regret"]),
        (lambda x: (nv.Portfolio(10, [4, x], [0, 5]), nv.Discrete([4, 9, 7])), "reservation.2", [1, 3]),
    ],
)
def test_any_part_of_a_problem_can_be_varied(make, name, values):
    frame = nv.sweep(nv.Problem(*make(values[0])), {name: values})
    assert frame["value"].tolist() == pytest.approx([nv.solve(*make(value)).value for value in values])


def test_orders_are_evaluated():
    frame = nv.sweep(PROBLEM, {"order": [90, 120]})
    assert frame["value"].tolist() == [nv.evaluate(PROBLEM, order=order).value for order in (90, 120)]


def test_a_point_that_fails_is_a_row_with_its_reason():
    frame = nv.sweep(PROBLEM, {"salvage": [5, 1]})
    assert frame["status"].tolist() == ["failed", "solved"]
    assert "unbounded" in frame["error"][0]
    assert frame["order"].isna().tolist() == [True, False]
    assert nv.sweep(lambda x: 1 / x, {"x": [0, 2]})["error"][0].startswith("ZeroDivisionError")


@pytest.mark.parametrize(
    ("over", "message"),
    [
        ({"stdd": [1]}, "did you mean 'std'"),
        ({"model.std": [1]}, "it has demand.std"),
        ({"std": [1], "demand.std": [2]}, "same parameter"),
        ({"std": 3}, "must be a list"),
        ({"std": []}, "no values"),
        ({"std": range(2000), "mean": range(2000)}, "past the limit"),
        ({"std": range(10**15)}, "past the limit"),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(saved, over, message):
    for subject in (PROBLEM, saved(FILE)):
        with pytest.raises(nv.InputError, match=message):
            nv.sweep(subject, over)


def test_an_interrupted_run_keeps_its_rows_and_resumes(tmp_path):
    output, calls, over = tmp_path / "out.csv", [], {"x": [1, 2, 3, 4]}
    output.write_text("the good file")

    def square(x):
        calls.append(x)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return {"y": x * x / 7}

    with pytest.raises(KeyboardInterrupt) as stop:
        nv.sweep(square, over, output=output)
    assert stop.value.rows["x"].tolist() == [1, 2]
    assert output.read_text() == "the good file"
    with open(tmp_path / "out.csv.partial", "a") as journal:
        journal.write('\n["dict(x=3)", [{"status": "sol')
    with pytest.raises(nv.InputError, match="--resume"):
        nv.sweep(square, over, output=output)
    with pytest.raises(nv.InputError, match="another problem"):
        nv.sweep(lambda x: x, over, output=output, resume=True)
    frame = nv.sweep(square, over, output=output, resume=True)
    assert calls == [1, 2, 3, 3, 4]
    assert frame.equals(nv.sweep(square, over))
    assert pd.read_csv(output)["y"].tolist() == pytest.approx(frame["y"].tolist())
    assert [path.name for path in tmp_path.iterdir()] == ["out.csv"]


def test_a_run_is_not_resumed_after_its_history_has_changed(saved, tmp_path, monkeypatch):
    (tmp_path / "sales.csv").write_text("rye\n4\n9\n6\n")
    path = saved(FILE.replace('"moments", mean = 100, std = 30', '"history", file = "sales.csv"'))
    over, output = {"window": [2, 3]}, tmp_path / "out.csv"
    with monkeypatch.context() as patch:
        patch.setattr(nv, "solve", Mock(side_effect=[nv.solve(PROBLEM), KeyboardInterrupt]))
        with pytest.raises(KeyboardInterrupt):
            nv.sweep(path, over, output=output)
    (tmp_path / "sales.csv").write_text("rye\n4\n9\n7\n")
    with pytest.raises(nv.InputError, match="before it changed"):
        nv.sweep(path, over, output=output, resume=True)
