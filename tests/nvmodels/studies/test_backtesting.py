import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import nvmodels as nv
from nvmodels.studies.scoring import mean_with_interval

SHOP = nv.Newsvendor(price=10, cost=4)
DEMAND = np.random.default_rng(1).poisson([30, 80], (70, 2)).astype(float)
HISTORY = {"a": DEMAND[:, 0], "b": DEMAND[:, 1]}


def test_profits_match_the_closed_forms_on_the_days_before():
    found = nv.backtest(HISTORY, SHOP, window=10, start=13)
    past = np.array([DEMAND[day - 10 : day] for day in range(12, 70)])
    mean, std = past.mean(axis=1), past.std(axis=1)
    orders = [mean + std / 2 * (1.5**0.5 - 1.5**-0.5), np.sort(past, axis=1)[:, 5], stats.norm.ppf(0.6, mean, std)]
    profits = [(10 * np.minimum(order, DEMAND[12:]) - 4 * order).sum(axis=1).mean() for order in orders]
    assert found.summary["method"].tolist() == ["moments", "empirical quantile", "normal law"]
    assert found.summary["profit"].tolist() == pytest.approx(profits)
    assert found.summary["gain"].tolist() == pytest.approx(np.array(profits) - profits[1])
    assert found.days["day"].agg(["min", "max", "size"]).tolist() == [13, 70, 58 * 2 * 3]
    assert f"{profits[0]:.2f}" in str(found)


@pytest.mark.parametrize(
    "model",
    [
        nv.Newsvendor(10, 5, salvage=1, penalty=2, max_order=31),
        nv.Newsvendor(10, 5),
        nv.Newsvendor(10, 4, integer=True),
        nv.Newsvendor(3, 4),
        nv.Portfolio(10, [4, 1], [0, 5]),
    ],
)
def test_the_classical_methods_order_what_their_programs_do(model):
    history = {"a": DEMAND[:12, 0], "flat": [7] * 10, "rare": [0] * 7 + [9, 0, 0]}
    days = nv.backtest(history, model, ["empirical", "normal"], window=8).days
    orders = {method: part["order"].tolist() for method, part in days.groupby("method")}
    assert orders["empirical quantile"] == pytest.approx(orders["empirical"])
    assert orders["normal law"] == pytest.approx(orders["normal"])


def test_a_radius_is_chosen_from_earlier_days_only():
    rising_then_falling = [*range(20, 35), *range(35, 10, -1)]
    found = nv.backtest({"a": rising_then_falling}, SHOP, {"kind": "total-variation", "radius": [0.4, 0.01]}, window=7)
    profits = found.days.pivot(index="day", columns="method", values="profit")
    small, large, chosen = (profits[f"total-variation radius={size}"] for size in (0.01, 0.4, "chosen"))
    ahead = (large - small).cumsum().shift(fill_value=0) > 1e-6
    assert 0 < ahead.sum() < len(ahead)
    assert chosen.tolist() == large.where(ahead, small).tolist()
    assert list(found.chosen.values()) == [0.4 if large.sum() > small.sum() else 0.01]


def test_missing_days_are_left_out_and_the_rest_keep_their_dates():
    frame = pd.DataFrame(
        {"a": [4, 6, None, 5, 9], "b": [1, 3, None, None, None]}, pd.date_range("2024-01-01", periods=5)
    )
    found = nv.backtest(frame, SHOP, "range", ["maximin", "absolute-regret"], window=2)
    first = found.days[found.days["method"] == "range"]
    assert first[["day", "order", "demand"]].to_numpy().tolist() == [[4, 4, 5], [5, 5, 9]]
    assert first["date"].dt.day.tolist() == [4, 5]
    assert found.summary["method"][1] == "range, absolute-regret"
    assert "skipped product 'b'" in str(found)


def test_a_single_day_is_printed_without_an_interval():
    printed = str(nv.backtest(HISTORY, SHOP, start=70))
    assert (printed.count("none"), printed.count("nan")) == (5, 0)


@pytest.mark.parametrize(("memory", "size"), [(0.0, 20), (0.5, 300)])
def test_the_interval_covers_the_true_mean_even_when_days_are_related(memory, size):
    series = signal.lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=(1000, size)))
    intervals = np.array([mean_with_interval(each, 14) for each in series])
    assert 0.925 <= np.mean((intervals[:, 1] <= 0) & (intervals[:, 2] >= 0)) <= 0.975


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 70}, "no day to score"),
        ({"window": 0}, "window = 0"),
        ({"start": 14}, "the least is 15"),
        ({"sets": ["range", "range"]}, "given twice"),
        ({"sets": {"kind": "kl", "radius": -1}}, "kl radius=-1, product 'a', day 15: radius"),
    ],
)
def test_a_bad_backtest_is_refused(options, message):
    with pytest.raises(nv.InputError, match=message):
        nv.backtest(HISTORY, SHOP, **options)
