"""Whatever a file holds, reading it gives a result or an `InputError`."""

import contextlib
import io
import json
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nvmodels as nv
from nvmodels.games.base import Game

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
many = settings(max_examples=6 * settings().max_examples)

CASES = [path.read_text() for path in sorted(Path(__file__).parents[2].glob("cases/*/*.toml"))]
CASES = [case for case in CASES if len(case) < 900]
CASES.append(
    'model = {kind = "newsvendor", price = 3, cost = 1}\ndemand = {kind = "history", file = "a.csv", window = 2}'
)
HEADINGS = ["date", "product", "quantity", "rye", "oat", "id", "Total", "", "price", "cost", "week", "2024-01-01"]
CELLS = ["", "0", "1", "7", "12", "-1", "1.234", "1,5", "1e308", "1e999", "NaN", "rye", "Total", "2024-01-01", "45000"]
CELLS += ["2024-01-02", "01/02/03", "13/01/2024", "1/13/2024", "3 May 99999", "2024Q1", "20240230", '"', "\x01", "5 kg"]
SOUND_TABLES = [
    "date,rye,oat 2024-01-01,4,1 2024-01-02,9,3 2024-01-03,6,2 Total,19,6",
    "date,product,quantity 01/02/03,rye,4 01/02/03,oat,1 02/02/03,rye,9 03/02/03,oat,2",
    "product,2024-01-01,2024-01-02 rye,4,9 oat,1,3",
    "product,price,cost rye,4,1 oat,3,2",
    "rye 4 9",
]
OPTIONS = {
    "header_row": st.integers(0, 3),
    "decimal": st.just("comma"),
    "date_order": st.just("month-first"),
    "empty": st.sampled_from(["zero", "refuse"]),
    "bad": st.just("skip"),
    "repeats": st.sampled_from(["sum", "keep"]),
    **dict.fromkeys(
        ["date_column", "product_column", "quantity_column", "products", "skip"], st.sampled_from(HEADINGS)
    ),
}
SOME_OPTIONS = st.lists(st.sampled_from(list(OPTIONS)), max_size=3).flatmap(
    lambda names: st.fixed_dictionaries({name: OPTIONS[name] for name in names})
)
WORDS = ["", "moments", "history", "gamma", "norm", "kl", "cvar", "utility", "log", "north", "a.csv", ".", "\0"]
KEYS = ["kind", "mean", "std", "support", "moments", "values", "probabilities", "between", "value", "name", "3", "a"]
KEYS += [
    "criterion",
    "format",
    "demand",
    "file",
    "set",
    "facts",
    "radius",
    "parameters",
    "scale",
    "by",
    "mode",
    "product",
]
VALUES = st.recursive(
    st.sampled_from([*WORDS, 0, 1, -1, 0.5, 100, 1e-320, 1e308, 10**400, np.inf, -np.inf, np.nan, True]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2),
    max_leaves=4,
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    (folder / "a.csv").write_text("rye\n4\n9\n6\n")
    return folder / "file"


@st.composite
def tables(draw):
    width = draw(st.integers(1, 4))
    columns = [
        draw(st.lists(st.sampled_from(CELLS) | st.text(max_size=3), min_size=1, max_size=4)) for _ in range(width)
    ]
    rows = [[draw(st.sampled_from(HEADINGS)) for _ in columns]]
    rows += [[draw(st.sampled_from(column)) for column in columns] for _ in range(draw(st.integers(0, 5)))]
    return "\n".join(map(draw(st.sampled_from(",;\t")).join, rows)).encode(draw(st.sampled_from(["utf-8", "utf-16"])))


@st.composite
def edited_tables(draw):
    rows = [line.split(",") for line in draw(st.sampled_from(SOUND_TABLES)).split()]
    for _ in range(draw(st.integers(0, 4))):
        row = draw(st.sampled_from(rows))
        place = draw(st.integers(0, len(row)))
        row[place : place + draw(st.sampled_from([1, 1, 1, 0, 9]))] = [draw(st.sampled_from(CELLS + HEADINGS))]
    return "\n".join(map(";".join, rows)).encode()


@st.composite
def damaged(draw, originals):
    data = draw(originals)
    place = draw(st.integers(0, len(data)))
    return data[:place] + draw(st.binary(max_size=3)) + data[place + draw(st.integers(0, 3)) :]


@st.composite
def altered_problems(draw):
    node = document = tomllib.loads(draw(st.sampled_from(CASES)))
    while True:
        key = draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (node[key] and isinstance(node[key], dict | list) and draw(st.integers(0, 4))):
            break
        node = node[key]
    node[draw(st.sampled_from([key, key, *KEYS[:: draw(st.integers(1, 30))]])) if isinstance(node, dict) else key] = (
        draw(VALUES)
    )
    return "\n".join(f"{json.dumps(key)} = {as_toml(value)}" for key, value in document.items()).encode()


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {as_toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value)


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["rye", "oat"], [4, 1], [9, 3]):
        book.active.append(row)
    book.save(data)
    return data.getvalue()


@st.composite
def damaged_sheets(draw, original):
    """Damage inside a sound archive, where no checksum catches it."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(original)) as source, zipfile.ZipFile(data, "w") as archive:
        for name in source.namelist():
            part = source.read(name)
            archive.writestr(name, draw(damaged(st.just(part))) if "worksheets" in name else part)
    return data.getvalue()


WORKBOOKS = damaged(st.just(workbook())) | damaged_sheets(workbook())


@many
@given(edited_tables() | tables() | damaged(tables()) | WORKBOOKS | st.binary(), SOME_OPTIONS)
def test_a_history_is_sound_or_refused(path, data, options):
    path.write_bytes(data)
    with contextlib.suppress(nv.InputError):
        history = nv.read_history(path, **options)
        assert history
        assert all(len(seen) and np.isfinite(seen).all() and seen.min() >= 0 for seen in history.values())
        assert history.notes[0].startswith("read file")


@many
@given(edited_tables() | damaged(edited_tables()))
def test_a_table_of_prices_is_sound_or_refused(path, data):
    path.write_bytes(data)
    with contextlib.suppress(nv.InputError):
        prices = nv.read_prices(path, price=2, cost=1)
        assert prices
        assert all(isinstance(model, nv.Newsvendor) for model in prices.values())


@many
@given(altered_problems() | damaged(st.sampled_from(CASES).map(str.encode)) | st.binary())
def test_a_problem_file_is_loaded_or_refused(path, data):
    path.write_bytes(data)
    with contextlib.suppress(nv.InputError):
        assert isinstance(nv.load(path), nv.Problem | Game)


@pytest.mark.parametrize(
    ("value", "message"), [("0x" + "f" * 5000, "too large"), ("[" * 50 + "]" * 50, "nested")], ids=["long", "deep"]
)
def test_a_value_of_absurd_size_is_refused(path, value, message):
    path.write_text(f'model = {{kind = "newsvendor", price = 3, cost = 1}}\ndemand = {value}')
    with pytest.raises(nv.InputError, match=f"demand .*{message}"):
        nv.load(path)
