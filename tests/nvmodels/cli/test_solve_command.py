import subprocess
import sys
from pathlib import Path

import highspy
import pytest

from nvmodels.cli import main

SCARF = Path(__file__).parents[3] / "examples" / "scarf.toml"


@pytest.mark.parametrize("words", [["--help"], ["solve", str(SCARF)]])
def test_help_and_scarf_import_no_heavy_package(words):
    script = (
        "import contextlib, sys\nfrom nvmodels.cli import main\n"
        f"with contextlib.suppress(SystemExit): main({words!r})\n"
        "print(sorted({'cvxpy', 'pyomo', 'pandas', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines()[-1] == "[]"


@pytest.mark.parametrize("suffix", ["lp", "mps", "LP"])
@pytest.mark.parametrize("options", [[], ["--extended"]])
def test_exported_file_has_scarfs_value(tmp_path, suffix, options):
    path = tmp_path / f"scarf.{suffix}"
    assert main(["export", str(SCARF), str(path), *options]) == 0
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path.rename(path.with_suffix(path.suffix.lower()))))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(600 - 30 * 24**0.5, rel=1e-8)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("std = 30", "std = nan", "std is NaN"),
        ("std = 30", 'std = "30"', "std must be a number"),
        ("mean = 100", "mean = -5", "mean = -5 cannot be negative"),
        ("price", "prise", "did you mean 'price'"),
        ("std = 30", "_where = 1", "unknown key '_where'"),
        ("std = 30", "moments = [{ power = 3, valeu = 1 }]", "did you mean 'value'"),
        ("[model]", "format = 2\n[model]", "newer than this release"),
    ],
)
def test_a_mistake_in_a_file_gets_one_message(tmp_path, capsys, old, new, words):
    path = tmp_path / "problem.toml"
    path.write_text(SCARF.read_text().replace(old, new))
    assert main(["solve", str(path)]) == 2
    assert words in capsys.readouterr().err


def test_export_to_an_unknown_format_leaves_the_file_alone(tmp_path, capsys):
    path = tmp_path / "notes.txt"
    path.write_text("mine")
    assert main(["export", str(SCARF), str(path)]) == 2
    assert ".lp or .mps" in capsys.readouterr().err
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", str(SCARF), "--jsno"], "nvmodels solve: unrecognized arguments: --jsno: did you mean --json?"),
        (["order", "sales.csv", "--price", "10,5"], "--price: invalid float value: '10,5'"),
    ],
)
def test_a_mistake_in_the_options_is_one_line(capsys, words, message):
    with pytest.raises(SystemExit, match="2"):
        main(words)
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_history_in_place_of_a_problem_points_to_order(capsys):
    assert main(["solve", str(SCARF.with_name("sales.csv"))]) == 2
    assert "use nvmodels order" in capsys.readouterr().err
