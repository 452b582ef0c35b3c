import io
import json
from pathlib import Path

import pandas as pd
import pytest

from nvmodels.cli import main

EXAMPLES = Path(__file__).parents[3] / "examples"
SALES, PRICES = EXAMPLES / "sales.csv", EXAMPLES / "prices.csv"
SCARF = Path(__file__).parents[2] / "cases/moments/scarf.toml"
TERMS = ["--price", "10", "--cost", "4"]


@pytest.fixture
def run(capsys):
    def command(*words):
        return main(list(map(str, words))), *capsys.readouterr()

    return command


def test_order_prints_json_by_product_and_its_notes_apart(run):
    status, out, err = run("order", SALES, *TERMS, "--json")
    sales, results = pd.read_csv(SALES, index_col="date"), json.loads(out)
    expected = sales.mean() + sales.std(ddof=0) / 2 * (1.5**0.5 - 1.5**-0.5)
    assert status == 0
    assert {name: result["order"] for name, result in results.items()} == pytest.approx(expected.to_dict())
    assert {"value", "bounds", "worst_case", "shadow_prices"} <= set(results["baguette"])
    assert err.startswith("read sales.csv")


def test_order_takes_prices_sets_and_criteria(run, tmp_path):
    options = ["--set", "wasserstein", "--radius", 1, "--support", "observed", "--criterion", "cvar", "--tail", 0.5]
    status, out, _ = run("order", SALES, "--prices", PRICES, "--integer", *options, "-o", tmp_path / "orders.xlsx")
    written = pd.read_excel(tmp_path / "orders.xlsx")
    assert status == 0
    assert [line.rsplit(maxsplit=4)[:2] for line in out.splitlines()[1:5]] == [
        [name, f"{order:.0f}"] for name, order in zip(written["product"], written["order"], strict=True)
    ]


def test_order_prints_the_other_products_when_one_fails(run, tmp_path):
    (tmp_path / "prices.csv").write_text("product,salvage\nbaguette,5\n")
    status, out, err = run("order", SALES, *TERMS, "--prices", tmp_path / "prices.csv", "--json")
    assert (status, list(json.loads(out))) == (2, ["croissant", "rye loaf", "cheesecake"])
    assert "used --price and --cost for products 'croissant'" in err
    assert "no order for product 'baguette'" in err


def test_backtest_writes_its_summary_and_days(run, tmp_path):
    sets = ["--set", "moments", "contamination", "--epsilon", 0.1, 0.3]
    status, out, _ = run("backtest", SALES, *TERMS, *sets, "--start", 68, "--json", "--days", tmp_path / "days.tsv")
    profits = {entry["method"]: entry["profit"] for entry in json.loads(out)["methods"]}
    days = pd.read_csv(tmp_path / "days.tsv", sep="\t")
    assert (status, len(profits), days["date"].max()) == (0, 6, "2025-05-11")
    assert (days.groupby("method")["profit"].sum() / 3).to_dict() == pytest.approx(profits)


def test_sweep_prints_csv_and_counts_the_failures(run):
    status, out, err = run("sweep", SCARF, "--vary", "std=0.1:0.3:3", "criterion=maximin,maximn")
    frame = pd.read_csv(io.StringIO(out))
    assert (status, frame["std"].unique().tolist()) == (0, [0.1, 0.2, 0.3])
    assert frame["status"].tolist() == ["solved", "failed"] * 3
    assert "3 of 6 points failed" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["order", SALES, "--price", 10], "--cost"),
        (["order", "absent.csv", *TERMS], "cannot read absent.csv"),
        (["order", SALES, "--price", "nan", "--cost", 4], "price is NaN"),
        (["order", SALES, *TERMS, "--radius", 2], "--radius belongs to --set wasserstein"),
        (["order", SALES, *TERMS, "--set", "kl"], "--set kl needs --radius"),
        (["order", SALES, *TERMS, "--support", 9], "--support 9"),
        (["order", SALES, *TERMS, "--criterion", "cvar"], "--criterion cvar needs --tail"),
        (["order", SALES, *TERMS, "--criterion", "maximn"], "--criterion = 'maximn' is not known"),
        (["backtest", SALES, *TERMS, "--days", "absent/a.csv", "-o", "./absent/a.csv"], "give each its own file"),
        (["order", SALES, *TERMS, "--salvage", 5], "unbounded"),
        (["backtest", SALES, *TERMS, "--window", 70], "no day to score"),
        (["sweep", SCARF, "--vary", "std"], "NAME=VALUES"),
        (["sweep", SCARF, "--vary", "std=1:2"], "FIRST:LAST:COUNT"),
        (["sweep", SCARF, "--vary", "std=1:2:1e12"], "past the limit"),
        (["sweep", SCARF, "--vary", "std=1", "--resume"], "--output"),
    ],
)
def test_a_mistake_is_one_message_and_status_two(run, words, message):
    status, out, err = run(*words)
    assert (status, out, err.count("nvmodels:")) == (2, "", 1)
    assert message in err.splitlines()[-1]
