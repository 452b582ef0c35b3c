import math
import pickle

import numpy as np
import pandas as pd
import pytest

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)
SEEN = np.array([62.0, 95, 71, 140, 88, 103, 77, 124, 91, 150, 84, 99])
HOLDING_THE_SAMPLE = [
    {"kind": "moments"},
    {"kind": "moments", "facts": ["mean", "mad", 3], "support": "observed"},
    {"kind": "moments", "facts": ["mean", "std", "upper_semivariance"]},
    {"kind": "moments", "confidence": 0.9},
    {"kind": "moments", "facts": ["mean", "mad", 1.5], "confidence": 0.9},
    {"kind": "range"},
    {"kind": "wasserstein", "radius": 5, "type": 2, "support": (0, 200)},
    {"kind": "kl", "radius": 0.1},
    {"kind": "chi-squared", "radius": 0.1},
    {"kind": "total-variation", "radius": 0.1},
    {"kind": "kolmogorov-smirnov", "confidence": 0.8},
    {"kind": "contamination", "epsilon": 0.2, "by": "mean-preserving"},
]


def scarf(seen, price=10, cost=4):
    odds = math.sqrt((price - cost) / cost)
    return np.mean(seen) + np.std(seen) / 2 * (odds - 1 / odds)


@pytest.mark.parametrize("options", HOLDING_THE_SAMPLE, ids=str)
def test_the_observed_history_lies_in_the_set(options):
    known = nv.from_history(SEEN, **options)
    for order in (70, 110):
        assert nv.evaluate(SHOP, known, order).value <= SHOP.profit(order, SEEN).mean() + 1e-6
    assert nv.solve(SHOP, known).value < nv.solve(SHOP, nv.from_history(SEEN, "empirical")).value


@pytest.mark.parametrize("seen", [[0, 0, 0], [0.1] * 7, [5], [1e-6, 3e-6], [2e9, 3e9, 7e9]])
@pytest.mark.parametrize("options", [{}, {"support": "observed"}, {"facts": ["mean", "std", 3]}])
def test_degenerate_histories_and_any_units_are_solved(seen, options):
    best = nv.solve(SHOP, nv.from_history(seen, **options))
    assert min(seen) * (1 - 1e-6) <= best.order <= max(seen) * (1 + 1e-6)
    assert best.value <= SHOP.profit(best.order, seen).mean() * (1 + 1e-6)


def test_confidence_intervals_cover_the_true_moments_about_as_often_as_stated():
    sets = [nv.from_history(seen, confidence=0.9) for seen in np.random.default_rng(0).gamma(9, 10, (400, 200))]
    covered = [known.mean[0] <= 90 <= known.mean[1] and known.std[0] <= 30 <= known.std[1] for known in sets]
    assert 0.86 <= np.mean(covered) <= 0.95


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "wasserstien"}, "did you mean 'wasserstein'"),
        ({"kind": "kl"}, "needs the key 'radius'"),
        ({"kind": "normal", "radius": 1}, "takes no options"),
        ({"facts": ["mean", "sdt"]}, "did you mean 'std'"),
        ({"facts": [400]}, "not finite"),
        ({"confidence": 95}, "confidence = 95"),
        ({"support": (80, 90)}, "support"),
    ],
)
def test_a_bad_recipe_is_refused(options, message):
    with pytest.raises(nv.InputError, match=message):
        nv.solve(SHOP, nv.from_history(SEEN, **options))


def test_a_problem_file_points_to_a_history(tmp_path):
    (tmp_path / "data").mkdir()
    pd.DataFrame({"Rye": SEEN, "oat": SEEN[::-1] / 3}).to_csv(tmp_path / "data/sales.csv", sep=";", decimal=",")
    text = '[model]\nkind = "newsvendor"\nprice = 10\ncost = 4\n[demand]\nkind = "history"\nfile = "data/sales.csv"\n'
    (path := tmp_path / "shop.toml").write_text(text + 'product = "rye"\nwindow = 8\n', encoding="utf-16")
    assert nv.solve(nv.load(path)).order == pytest.approx(scarf(SEEN[-8:]))
    path.write_text(text)
    with pytest.raises(nv.InputError, match=r"\[demand\].*'Rye', 'oat'.*'product'"):
        nv.load(path)


def test_each_product_is_ordered_at_its_own_prices(tmp_path):
    history = {"rye": SEEN, "Crème": SEEN[:5] / 10}
    content = "Price list\n\nArtikel;Supplier;Unit price (€);Cost\nCRÈME;Ada;2,50 €;1,25\nrye;Bo;10;4\ncake;Bo;3;1\n"
    (path := tmp_path / "prices.csv").write_text(content, encoding="cp1252")
    frame = pd.DataFrame({"price": [10, 2.5], "cost": [4, 1.25]}, index=["rye", "crème"])
    for prices in (path, frame, {"rye": SHOP, "crème": nv.Newsvendor(2.5, 1.25)}):
        orders = nv.order_catalogue(history, prices).to_frame()
        assert orders["product"].tolist() == ["rye", "Crème"]
        assert orders["order"].tolist() == pytest.approx([scarf(SEEN), scarf(SEEN[:5] / 10, 2.5, 1.25)])


def test_keywords_fill_the_gaps_in_a_table_of_prices():
    frame = pd.DataFrame({"product": ["a", "b"], "price": [5, None], "integer": [True, False]})
    expected = {"a": nv.Newsvendor(5, 1, integer=True), "b": nv.Newsvendor(7, 1)}
    assert nv.read_prices(frame, price=7, cost=1) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("product,price\nrye,4\n", "no column 'cost'"),
        ("product,price,cost,salvge\nrye,4,2,1\n", "did you mean 'salvage'"),
        ("product,price,cost\nrye,4,\n", "row 2, column 'cost'.*empty"),
        ("product,price,cost\nrye,4,2\nRye,5,2\n", "row 3.*row 2 too"),
        ("product,price,cost\nrye,-4,2\n", "row 2: price = -4"),
        ("product,price,cost\nrhye,4,2\n", "no product 'rye': did you mean 'rhye'"),
    ],
)
def test_a_bad_table_of_prices_is_refused(tmp_path, content, message):
    (path := tmp_path / "prices.csv").write_text(content)
    with pytest.raises(nv.InputError, match=message):
        nv.order_catalogue({"rye": SEEN}, path)


def test_a_product_that_fails_is_named_and_need_not_stop_the_others():
    history, models = {"a": SEEN, "b": SEEN}, {"a": nv.Newsvendor(10, 4, salvage=5), "b": SHOP}
    with pytest.raises(nv.InputError, match=r"product 'a'.*salvage"):
        nv.order_catalogue(history, models)
    catalogue = pickle.loads(pickle.dumps(nv.order_catalogue(history, models, keep_going=True, window=6)))
    assert (list(catalogue), list(catalogue.failures)) == (["b"], ["a"])
    assert catalogue["b"].order == pytest.approx(scarf(SEEN[-6:]))
