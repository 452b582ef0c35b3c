from pathlib import Path

import numpy as np
import pytest
import scipy.stats
from matplotlib import pyplot
from pytest import approx

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)


@pytest.mark.parametrize("unit", [1e-6, 1.0, 1e7])
def test_scarfs_parabola_lies_beneath_the_profit_and_touches_it_at_the_atoms(ax, drawn, unit):
    assert nv.plot.certificate(SHOP, nv.Moments(mean=100 * unit, std=30 * unit), ax=ax) is ax
    (demands, profit), (_, dual) = drawn("profit") / unit, drawn("dual curve") / unit
    order = 100 + 15 * (1.5**0.5 - 1.5**-0.5)
    assert profit == approx(10 * np.minimum(demands, order) - 4 * order, abs=1e-4)
    assert (dual <= profit + 1e-6).all()
    across, up = np.asarray(ax.collections[0].get_offsets()).T / unit
    assert across == approx([100 - 30 * 1.5**-0.5, 100 + 30 * 1.5**0.5])
    assert np.interp(across, demands, dual) == approx(up)
    assert [text.get_text() for text in ax.texts] == ["0.6", "0.4"]


def test_a_certificate_for_a_chosen_order_on_a_new_figure():
    ax = nv.plot.certificate(SHOP, nv.Discrete([10, 20]), order=15)
    pyplot.close(ax.figure)
    assert ax.collections[0].get_offsets().tolist() == [[10, 40], [20, 90]]
    assert ax.get_title().startswith("order 15:")


def test_a_continuous_law_is_a_histogram_that_peaks_at_its_mode(ax):
    nv.plot.certificate(SHOP, scipy.stats.gamma(9, scale=11), ax=ax)
    outline = ax.collections[0].get_paths()[0].vertices
    assert outline[outline[:, 1].argmax(), 0] == approx(88, abs=12)


def test_two_demands_are_drawn_on_a_plane(ax):
    problem = nv.load(next(Path(__file__).parents[2].glob("cases/sets/assembly*.toml")))
    nv.plot.certificate(problem, ax=ax)
    atoms = np.asarray(ax.collections[-1].get_offsets())
    assert atoms == approx(nv.solve(problem).worst_case.values)


def test_a_normal_law_of_two_demands_is_drawn_with_its_spread(ax):
    nv.plot.certificate(nv.Assembly(15, 1, 2), nv.BivariateNormal([10, 16], [2, 3], -0.3), ax=ax)
    assert np.asarray(ax.collections[-1].get_offsets()).std(axis=0) == approx([2, 3], rel=0.1)


def test_regret_on_a_range_is_a_vee(ax, drawn):
    nv.plot.value_curve(SHOP, nv.Moments(support=(50, 150)), "absolute-regret", orders=[140, 60, 110], ax=ax)
    assert drawn("best order 110") == approx(np.array([[60, 110, 140], [6 * 90, 4 * 60, 4 * 90]]))


def test_a_value_curve_keeps_to_whole_orders_within_the_limits(ax, drawn):
    shop = nv.Newsvendor(price=10, cost=4, integer=True, min_order=2, max_order=8)
    nv.plot.value_curve(shop, nv.Discrete([3, 6]), label="$_mine", ax=ax)
    orders, values = drawn(r"\$_mine")
    assert orders.tolist() == [2, 3, 4, 5, 6, 7, 8]
    assert values == approx(5 * (np.minimum(orders, 3) + np.minimum(orders, 6)) - 4 * orders)


def test_a_value_curve_ends_where_the_utility_does(ax, drawn):
    nv.plot.value_curve(SHOP, nv.Discrete([0, 100], [0.1, 0.9]), nv.Utility("log", wealth=300), ax=ax)
    orders, values = drawn("best order")
    assert (np.isnan(values) == (orders >= 75)).all()
    assert np.isnan(values).any()


def test_best_responses_cross_at_the_equilibrium(ax, drawn):
    law = nv.Moments(mean=100, std=30)
    game = nv.ProportionalGame([nv.Player(name, nv.Newsvendor(10, cost), law) for name, cost in [("a", 4), ("b", 5)]])
    nv.plot.best_responses(game, ("b", "a"), ax=ax)
    of_a, of_b = nv.equilibrium(game).orders
    assert drawn("equilibrium").ravel() == approx([of_b, of_a])
    assert np.interp(of_a, *drawn("best response of b")[::-1]) == approx(of_b)
    assert np.interp(of_b, *drawn("best response of a")) == approx(of_a)


def test_a_segment_of_equilibria_is_drawn_whole(ax, drawn):
    game = nv.ProportionalGame([nv.Player(name, nv.Newsvendor(10, 6), nv.Discrete([100])) for name in "ab"])
    nv.plot.best_responses(game, ax=ax)
    assert drawn("equilibria") == approx(np.array([[40, 60], [60, 40]]))
    with pytest.raises(nv.InputError, match="two different players"):
        nv.plot.best_responses(game, ("a", 0), ax=ax)


def test_axes_must_be_axes(ax):
    with pytest.raises(nv.InputError, match="ax must be one Matplotlib Axes"):
        nv.plot.certificate(SHOP, nv.Discrete([1]), ax=ax.figure)
