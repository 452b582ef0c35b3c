import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)


def scarf_sweep():
    return nv.sweep(nv.Problem(SHOP, nv.Moments(mean=100, std=30)), {"cost": [2, 5], "std": [20.5, -1, 10]})


def test_a_sweep_has_a_curve_for_each_other_value_and_marks_failures(ax, drawn):
    nv.plot.sweep(scarf_sweep(), y="value", ax=ax)
    assert drawn("cost = 2") == approx(np.array([[-1, 10, 20.5], [np.nan, 760, 718]]), nan_ok=True)
    assert drawn("cost = 5")[1, 1:] == approx([450, 397.5])
    assert (drawn("failed")[0].tolist(), ax.get_xlabel()) == ([-1], "std")


@pytest.mark.parametrize("form", [{}, {"sep": ";", "decimal": ",", "encoding": "utf-16"}])
def test_a_saved_sweep_is_drawn_as_the_table_is(ax, drawn, tmp_path, form):
    scarf_sweep().to_csv(tmp_path / "sweep.csv", index=False, **form)
    nv.plot.sweep(tmp_path / "sweep.csv", ax=ax)
    assert drawn("cost = 2")[:, 1:] == approx(np.array([[10, 20.5], [107.5, 115.375]]))


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.tsv", "sweep.xlsx"])
def test_a_game_is_drawn_from_each_form_that_a_sweep_writes(ax, drawn, tmp_path, name):
    game = nv.ProportionalGame([nv.Player(each, nv.Newsvendor(10, 6), nv.Discrete([100])) for each in ("=a", "NA")])
    nv.sweep(game, {"=a.cost": [6, 7]}, output=tmp_path / name)
    nv.plot.sweep(tmp_path / name, ax=ax)
    assert drawn("=a")[1] + drawn("NA")[1] == approx([100, 100])
    assert ax.get_xlabel() == "=a.cost"


def test_a_game_has_a_curve_and_a_band_for_each_player(ax, drawn):
    game = nv.ProportionalGame([nv.Player(name, nv.Newsvendor(10, 6), nv.Discrete([100])) for name in "ab"])
    nv.plot.sweep(nv.sweep(game, {"a.cost": [6, 8]}), ax=ax)
    assert drawn("a")[1] + drawn("b")[1] == approx([100, 100])
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert (heights.min(), heights.max()) == approx((20, 60))


def test_a_legend_names_only_some_of_many_curves(ax):
    rows = [{"a": a, "b": b, "status": "solved", "order": a} for a in range(30) for b in ["low", "high"]]
    nv.plot.sweep(pd.DataFrame(rows), x="b", ax=ax)
    assert (len(ax.lines), len(ax.get_legend().texts)) == (30, 5)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["low", "high"]


def test_a_backtest_is_drawn_as_intervals_and_as_running_totals(ax):
    result = nv.backtest({"fish": np.random.default_rng(0).gamma(9, 11, 40)}, SHOP)
    summary = result.summary
    nv.plot.backtest(result, ax=ax)
    ends = np.array(ax.collections[0].get_segments())[:, :, 0]
    assert ends == approx(summary[["gain_low", "gain_high"]].to_numpy())
    ax.clear()
    nv.plot.backtest(result.days, ax=ax)
    means = {line.get_label(): line.get_ydata()[-1] / len(line.get_ydata()) for line in ax.lines}
    assert means == approx(dict(zip(summary["method"], summary["gain"], strict=True)))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: nv.plot.sweep([1, 2]), "table must be the result of a study"),
        (lambda: nv.plot.sweep(pd.DataFrame()), "no rows"),
        (lambda: nv.plot.sweep(scarf_sweep(), x="sdt"), "did you mean 'std'"),
        (lambda: nv.plot.sweep(scarf_sweep(), y="status"), "must hold numbers"),
        (lambda: nv.plot.sweep(scarf_sweep().query("std < 0")), "every point of the sweep failed"),
        (lambda: nv.plot.backtest(scarf_sweep()), "no column 'method'"),
    ],
)
def test_bad_input_is_named(draw, message):
    with pytest.raises(nv.InputError, match=message):
        draw()
