"""What people pass from a notebook, and what they are told when it is the wrong thing."""

import pandas as pd
import pytest
from scipy import stats

import nvmodels as nv

SHOP, KNOWN = nv.Newsvendor(price=10, cost=4), nv.Moments(mean=100, std=30)
SHARES = pd.DataFrame([[0, 0.5], [0.9, 0]], index=["north", "south"], columns=["north", "south"])
GAME = nv.SpilloverGame(
    nv.Player(name, SHOP, nv.Moments(support=(20, high)), "absolute-regret", SHARES.loc[name])
    for name, high in (("north", 70), ("south", 30))
)


def test_a_row_of_a_matrix_gives_the_shares():
    assert [player.spills_to for player in GAME.players] == [{"south": 0.5}, {"north": 0.9}]


def test_a_series_of_orders_goes_by_its_names():
    orders = pd.Series({"south": 10, "north": 50})
    assert nv.nash_gap(GAME, orders) == nv.nash_gap(GAME, [50, 10]) != nv.nash_gap(GAME, [10, 50])
    assert nv.best_response(GAME, "north", orders.drop("north")) == nv.best_response(GAME, "north", [0, 10])


def test_a_series_with_row_numbers_goes_by_place():
    orders = pd.Series([50, 10], index=[7, 3])
    assert nv.nash_gap(GAME, orders) == nv.nash_gap(GAME, [50, 10])
    assert nv.best_response(GAME, "south", orders) == nv.best_response(GAME, "south", [50, 0])


def test_a_series_of_laws_goes_by_its_names():
    laws = {"south": stats.uniform(20, 10), "north": stats.uniform(20, 50)}
    by_series, by_mapping = (GAME.performance([50, 25], laws=each) for each in (pd.Series(laws), laws))
    assert by_series.expected_profit.tolist() == by_mapping.expected_profit.tolist()


def test_quantiles_and_column_names_are_taken_as_lists():
    frame = pd.DataFrame({"rye": [10, 20, 30], "oat": [3, 1, 2]})
    assert nv.Moments(mean=frame.rye.quantile([0.25, 0.75])) == nv.Moments(mean=(15, 25))
    assert list(nv.read_history(frame, products=frame.columns[1:])) == ["oat"]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: nv.solve(nv.Newsvendor, KNOWN), "not the class Newsvendor$"),
        (lambda: nv.solve("examples/a_long_name_for_scarf.toml"), "a_long_name_for_scarf.toml': read .* nv.load"),
        (lambda: nv.solve(GAME), "not <SpilloverGame>: solve a game with nv.equilibrium"),
        (lambda: nv.equilibrium(nv.Problem(SHOP, KNOWN)), "solve one decision with nv.solve"),
        (lambda: nv.solve(SHOP, pd.Series([60, 80])), "not <Series>: nv.from_history"),
        (lambda: nv.evaluate(SHOP, KNOWN, [100, 110]), "must be one number"),
        (lambda: nv.Discrete(pd.Series([1, 2, 2]).value_counts(normalize=True)), "proportions, not demands"),
        (lambda: nv.nash_gap(GAME, pd.Series([1, 2], index=["north", "north"])), "must all differ"),
        (lambda: nv.from_history([1, 2, 4], facts=["mean", "variance"]), "the choices are mean, std"),
    ],
)
def test_a_mistake_is_named_in_one_line(mistake, message):
    with pytest.raises(nv.InputError, match=message) as caught:
        mistake()
    assert "\n" not in str(caught.value)


def test_a_list_of_demands_is_the_history_of_one_product():
    demands = [5, 9, 7, 4, 8, 6, 11]
    by_list, by_series = (nv.backtest(each, SHOP, window=4).summary for each in (demands, pd.Series(demands)))
    assert by_list.equals(by_series)
