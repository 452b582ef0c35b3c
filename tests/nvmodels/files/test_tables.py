import csv

import openpyxl
import pytest

import nvmodels as nv
from nvmodels.files.tables import check_output, write_table

NAMES = ["=1+1", "+A1", "-A1", "@SUM(A1)"]


def test_a_name_that_looks_like_a_formula_stays_text(tmp_path):
    for suffix in ("csv", "xlsx"):
        write_table(tmp_path / f"out.{suffix}", ["=name", "gain"], [[name, -1.5] for name in NAMES])
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert rows == [["'=name", "gain"], *(["'" + name, "-1.5"] for name in NAMES)]
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(name, "s") for name in ["=name", *NAMES]]
    assert sheet["B2"].value == -1.5


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_failed_write_leaves_the_good_file(tmp_path, name):
    def rows():
        yield [1]
        raise OSError(28, "No space left on device")

    (path := tmp_path / name).write_text("good")
    with pytest.raises(nv.InputError, match="No space"):
        write_table(path, ["x"], rows())
    assert [each.read_text() for each in tmp_path.iterdir()] == ["good"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.doc", ".csv"), ("\0/a.csv", "must be text"), ("no/a.csv", "folder"), ("in.csv", "an input")],
)
def test_a_bad_output_is_refused(tmp_path, name, message):
    (tmp_path / "in.csv").write_text("rye\n4\n")
    with pytest.raises(nv.InputError, match=message):
        check_output(tmp_path / name, [tmp_path / "in.csv"])
