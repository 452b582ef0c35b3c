import bz2
import datetime as dt
import gzip
import lzma
import pickle

import numpy as np
import openpyxl
import pandas as pd
import pytest

import nvmodels as nv
from nvmodels.limits import LIMITS

DAYS = [dt.date(2024, 1, 29) + dt.timedelta(day) for day in range(6)]
DEMAND = {"rye": [1200, 980.5, 1410, 0, 1033, 2750.25], "crème": [7, 12, 9, 15, 3, 8]}
CLEAN = nv.History(DEMAND)


def rows(date=str, number=str):
    body = [[date(day), *map(number, values)] for day, *values in zip(DAYS, *DEMAND.values(), strict=True)]
    return [["date", *DEMAND], *body]


def text(table, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in table)


def long_rows():
    return [[day, name, seen[place]] for place, day in enumerate(DAYS) for name, seen in DEMAND.items()]


def german(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


@pytest.fixture
def read(tmp_path):
    def from_text(content, **options):
        path = tmp_path / "sales.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return nv.read_history(path, **options)

    return from_text


WIDE = text(rows())
TOTALS = [sum(seen) for seen in DEMAND.values()]
SAVED_FORMS = {
    "plain": WIDE,
    **{name: WIDE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "windows lines": WIDE.replace("\n", "\r\n"),
    "old mac lines": WIDE.replace("\n", "\r"),
    "tabs": text(rows(), "\t"),
    "declared separator": "sep=;\n" + text(rows(), ";"),
    "decimal commas": text(rows(number=german), ";"),
    "quoted decimal commas": text(rows(number=lambda value: f'"{german(value)}"')),
    "thousands commas": text(rows(number=lambda value: f'"{value:,}"')),
    "thousands spaces": text(rows(number=lambda value: german(value).replace(".", "\u202f")), ";"),
    "thousands apostrophes": text(rows(number=lambda value: f"{value:,}".replace(",", "'")), ";"),
    "titles": "Sales report\nStore,17\n\n" + WIDE,
    "empty rows": WIDE.replace("\n", "\n,,\n\n"),
    "capitals": WIDE.upper(),
    "newest first": text([rows()[0], *rows()[:0:-1]]),
    "header again": text([*rows()[:3], rows()[0], *rows()[3:]]),
    "footer": WIDE + "Printed by the till\n",
    "labelled total": WIDE + text([["Grand Total", *TOTALS], ["Average", 1, 2]]),
    "unlabelled total": WIDE + text([["", *TOTALS]]),
    "total first": text([rows()[0], ["Total", *TOTALS], *rows()[1:]]),
    "total without dates": text([*(row[1:] for row in rows()), TOTALS]),
    "total column": text([*row, "Total" if row[0] == "date" else 5] for row in rows()),
    "unlabelled sum": text([*row, "both" if row[0] == "date" else float(row[1]) + float(row[2])] for row in rows()),
    "ids": text([place * 7 + 100 if place else "Order ID", *row] for place, row in enumerate(rows())),
    "counter": text([place or "n", *row] for place, row in enumerate(rows())),
    "pandas index": pd.DataFrame(DEMAND).to_csv(),
    "remarks": text([*row, "weather" if row[0] == "date" else "total rain"] for row in rows()),
    "unnamed serial dates": text(rows(lambda day: (day - dt.date(1899, 12, 30)).days)).replace("date", "when"),
    "dates across": text(zip(*rows(), strict=True)).replace("date", "product"),
    "months across": text(
        zip(*rows(lambda day: f"{day.replace(month=DAYS.index(day) + 1, day=1):%b}"), strict=True)
    ).replace("date", "product"),
    "invoice numbers": text([place + 7000 if place else "slip", *row] for place, row in enumerate(rows())),
    "dates without years": text(rows(lambda day: f"{day.day}.{day.month}.")).replace("date", "when"),
    "long": text([["date", "product", "quantity"], *long_rows()]),
    "long in other words": text([["Tag", "Gericht", "Portionen"], *long_rows()], ";"),
    "long with more": text([["id", "Date", "Item", "Qty", "Price"], *([9, *row, 2.5] for row in long_rows())]),
    "long with subtotals": text([["date", "product", "quantity"], *long_rows(), ["", "rye Total", TOTALS[0]]]),
    "long in mixed case": text([["date", "product", "quantity"], *long_rows()]).replace("02-01,rye", "02-01, RYE."),
    "long without dates": text([["product", "demand"], *(row[1:] for row in long_rows()), ["Total", 1]]),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_file_as_people_save_it_gives_the_clean_history(read, form):
    assert read(SAVED_FORMS[form]) == CLEAN


@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d-%b-%y",
        "%B %d, %Y",
        "%a %d %b %Y",
        "%Y-%m-%dT08:30Z",
    ],
)
def test_any_spelling_gives_the_same_dates(read, spelling):
    history = read(text(rows(lambda day: day.strftime(spelling)), ";"))
    assert history == CLEAN
    assert history.dates.tolist() == DAYS


def test_a_workbook_is_read_from_the_sheet_that_has_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Sales")
    for row in [["Report"], [], *([None, *row] for row in rows(lambda day: day, float))]:
        sheet.append(row)
    book.save(path := tmp_path / "sales.xlsx")
    assert nv.read_history(path) == CLEAN
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(nv.InputError, match="--sheet"):
        nv.read_history(path)
    assert nv.read_history(path, sheet="sales") == CLEAN


def test_pandas_objects_are_read_wide_or_long():
    wide = pd.DataFrame(DEMAND, index=pd.DatetimeIndex(DAYS))
    long = pd.DataFrame(long_rows(), columns=["date", "product", "quantity"])
    forms = [wide, wide.reset_index(), wide.reset_index(drop=True), wide[::-1], wide.T, long]
    forms += [long.set_index(["date", "product"])["quantity"], nv.read_history(wide).to_frame(), CLEAN.to_frame()]
    assert [nv.read_history(form) == CLEAN for form in forms] == [True] * len(forms)
    assert nv.read_history(pd.Series([3, None, 5], dtype="Int64"))["demand"].tolist() == [3, 5]
    assert list(nv.read_history(pd.DataFrame(np.array([[5, 2], [1, 9]])))) == ["0", "1"]


def test_an_empty_cell_is_not_a_zero(read):
    content = "date,rye,oat\n2024-01-01,4,1\n2024-01-02,,2\n2024-01-03,6,5\n"
    assert read(content)["rye"].tolist() == [4, 6]
    assert "row 3, column 'rye'" in str(read(content))
    assert read(content, empty="zero")["rye"].tolist() == [4, 0, 6]
    with pytest.raises(nv.InputError, match="row 3, column 'rye'"):
        read(content, empty="refuse")


def test_a_missing_row_of_a_long_table_is_not_a_zero(read):
    content = "date,item,qty\n2024-01-01,a,4\n2024-01-01,b,1\n2024-01-02,b,2\n"
    assert read(content)["a"].tolist() == [4]
    assert "--empty zero" in str(read(content))
    assert read(content, empty="zero") == nv.History({"a": [4, 0], "b": [1, 2]})


@pytest.mark.parametrize("cell", ["NaN", "n/a", "#DIV/0!", "-3", "about 6", "inf", "1e999", "2024-01-01"])
def test_a_bad_cell_is_named_and_may_be_skipped(read, cell):
    content = f"date,rye\n2024-01-01,4\n2024-01-02,{cell}\n2024-01-03,6\n"
    with pytest.raises(nv.InputError, match=r"row 3, column 'rye'.*--bad skip"):
        read(content)
    assert read(content, bad="skip")["rye"].tolist() == [4, 6]


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        ("day;a\n1;1.234\n2;5.678\n", "row 2, column 'a'.*--decimal", {"decimal": "comma"}, [1234, 5678]),
        ("date,a\n01/02/2024,5\n02/01/2024,7\n", "row 2.*--date-order", {"date_order": "month-first"}, [5, 7]),
        ("date,a\n2024-01-01,5\n2024-01-01,7\n", "rows 2, 3.*--repeats", {"repeats": "sum"}, [12]),
        ("date,a\n2024-01-01 18:00,5\n2024-01-01 09:00,7\n", "--repeats", {"repeats": "keep"}, [7, 5]),
        ("date,a\n2024-01-01,5\n2024-02-30,7\n2024-03-01,2\n", "row 3.*not a date", {"bad": "skip"}, [5, 2]),
        ("item,x,z\na,1,2\na,5,4\n", "--quantity-column", {"quantity_column": "Z"}, [2, 4]),
        ("dish,n\na,1\nb,7\na,5\n", "--product-column", {"product_column": "dish"}, [1, 5]),
        ("a b\n12 130\n9 120\n", "row 2.*one number or several.*--separator", {"separator": " "}, [12, 9]),
        (" a    b\n12    7\n 9   12\n", "--separator.*aligned with spaces", {"separator": " "}, [12, 9]),
        ("a,b\n1,2 kg\n5,4 kg\n", "row 2, column 'b'", {"skip": "b"}, [1, 5]),
        ("a,мука\n1,2\n5,4\n".encode("cp1251"), "line 1.*encoding", {"encoding": "cp1251"}, [1, 5]),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(read, content, message, options, expected):
    with pytest.raises(nv.InputError, match=message):
        read(content)
    assert read(content, **options)["a"].tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,rye\n", "no numbers"),
        ("5\n7\n9\n", "--header-row"),
        ("id,date\n7,2024-01-01\n9,2024-01-02\n", "no column of demand"),
        ("rye,Rye\n1,2\n5,3\n", "both named"),
        ("date,rye\n2024-01-01,980\n2024-01-02,1,200\n", "row 3.*beyond"),
        ("crème,brûlée\n1,2\n".encode() + b"3,4\xe9\n", "line 3.*not valid utf-8"),
        ("rye,oat\n1,2\n3,\0 4\n5,6\n", "line 3 holds a null"),
        (b"PK\x03\x04 and no more", "not a readable xlsx.*unpack"),
    ],
)
def test_a_file_without_a_sound_history_is_refused(read, content, message):
    with pytest.raises(nv.InputError, match=message):
        read(content)


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_compressed_file_is_refused_as_such(read, packer):
    with pytest.raises(nv.InputError, match="is compressed: unpack it"):
        read(packer.compress(WIDE.encode()))


def test_spaces_in_a_single_column_may_mark_thousands(read):
    assert read("units sold\n1 200\n980\n")["units sold"].tolist() == [1200, 980]
    assert read("rye\n1 200\n2 980\n")["rye"].tolist() == [1200, 2980]
    assert read("units sold\n1 200\n2 980\n", separator=";")["units sold"].tolist() == [1200, 2980]


@pytest.mark.parametrize("content", ["rye loaf  oat\n12  7\n9  4\n", "rye  oat\n      7\n  9   4\n"])
def test_a_short_row_between_spaces_is_not_given_to_the_wrong_products(read, content):
    with pytest.raises(nv.InputError, match="row 2 has fewer cells than the header"):
        read(content, separator=" ")


def test_a_quoted_name_between_spaces_is_one_name(read):
    assert read('"rye loaf"  oat \n12  7\n 9  4  \n', separator=" ") == nv.History({"rye loaf": [12, 9], "oat": [7, 4]})


def test_the_notes_say_what_was_read_and_skipped(read):
    notes = str(read(SAVED_FORMS["ids"] + ",Total,1,2\n"))
    for words in ("2 products (rye, crème)", "2024-01-29 to 2024-02-03", "column 'Order ID'", "row 8: a total"):
        assert words in notes


def test_a_column_that_was_skipped_by_its_name_can_be_asked_for(read):
    content = "date,Colgate Total,soap\n2024-01-01,3,9\n2024-01-02,8,2\n"
    assert list(read(content)) == ["soap"]
    assert list(read(content.replace("soap", "dates"))) == ["dates"]
    assert list(read(content, products=["colgate total", "soap"])) == ["Colgate Total", "soap"]
    with pytest.raises(nv.InputError, match="did you mean 'soap'"):
        read(content, products="sope")
    assert list(read(SAVED_FORMS["long"], products="RYE")) == ["rye"]


@pytest.mark.parametrize("limit", ["bytes in a history file", "rows", "cells", "products"])
def test_past_a_limit_the_file_is_refused(read, monkeypatch, limit):
    monkeypatch.setitem(LIMITS, limit, 1)
    with pytest.raises(nv.InputError, match=f"{limit} is past the limit"):
        read(WIDE)


def test_a_history_pickles_and_cannot_be_changed(read):
    history = read(WIDE)
    assert pickle.loads(pickle.dumps(history)) == CLEAN != nv.History({"rye": [1], "crème": [2]})
    with pytest.raises(ValueError, match="read-only"):
        history["rye"][0] = 1


@pytest.mark.parametrize("month", ["January 2024", "2024-01", "Q1 2024", "2024 Jan"])
def test_a_row_for_a_month_among_days_is_not_demand(read, month):
    table = rows()
    table.insert(4, [month, *(sum(seen[:3]) for seen in DEMAND.values())])
    found = read(text(table))
    assert {name: seen.tolist() for name, seen in found.items()} == DEMAND
    assert "skipped row 5: a whole month" in str(found)


@pytest.mark.parametrize("levels", [["date", "product"], ["product", "date"]])
def test_merged_cells_of_a_long_table_repeat(tmp_path, levels):
    frame = pd.DataFrame(long_rows(), columns=["date", "product", "quantity"])
    frame.groupby(levels).sum().to_excel(tmp_path / "pivot.xlsx")
    found = nv.read_history(tmp_path / "pivot.xlsx")
    assert {name: seen.tolist() for name, seen in found.items()} == DEMAND
    assert f"column '{levels[0]}' to repeat the one above" in str(found)


def test_one_missing_date_in_a_long_table_is_not_filled_in(read):
    table = [["date", "product", "quantity"], *long_rows()]
    table[4][0] = ""
    with pytest.raises(nv.InputError, match="row 5, column 'date'"):
        read(text(table))


def test_lines_that_are_not_split_point_at_the_first_row(read):
    with pytest.raises(nv.InputError, match=r"which is row 1 .* --separator"):
        read(text(rows(), ":"))
