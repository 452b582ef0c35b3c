import shutil
from pathlib import Path

import pytest

from nvmodels.cli import main

CASES = Path(__file__).parents[2] / "cases"
STARTS = {".png": b"\x89PNG", ".svg": b"<?xml", ".pdf": b"%PDF"}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "moments" / "scarf.toml", "scarf.toml")
    shutil.copy(CASES / "games" / "spillover_absolute.toml", "game.toml")
    Path("sweep.csv").write_text("std,status,order,value\n1,solved,2,3\n2,solved,3,4\n")
    Path("backtest.csv").write_text("method,profit,gain,gain_low,gain_high\nnormal law,5,1,0,2\n")
    Path("sales.csv").write_text("fish,steak\n1,2\n")


@pytest.mark.parametrize(
    ("words", "output"),
    [
        ("scarf.toml", "scarf.png"),
        ("scarf.toml --order 90 -o a.svg", "a.svg"),
        ("scarf.toml --kind value --orders 80 90 -o a.pdf", "a.pdf"),
        ("game.toml", "game.png"),
        ("sweep.csv --x std --y value", "sweep.png"),
        ("backtest.csv", "backtest.png"),
    ],
)
def test_each_kind_of_file_becomes_a_picture(words, output, capsys):
    assert main(["plot", *words.split()]) == 0
    assert output in capsys.readouterr().out
    assert Path(output).read_bytes().startswith(STARTS[Path(output).suffix])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("absent.toml", "absent.toml"),
        ("sales.csv", "nvmodels backtest"),
        ("game.toml --kind value", "use responses"),
        ("game.toml --players nobody else", "no player named 'nobody'"),
        ("scarf.toml --x std", "--x belongs to --kind sweep"),
        ("scarf.toml --order -5", "order"),
        ("scarf.toml -o scarf.toml", "the ending of --output"),
        ("scarf.toml -o absent/a.png", "cannot write"),
    ],
)
def test_bad_input_is_one_message_and_writes_nothing(words, message, capsys):
    before = set(Path().iterdir())
    assert main(["plot", *words.split()]) == 2
    error = capsys.readouterr().err
    assert (message in error, error.count("\n"), set(Path().iterdir())) == (True, 1, before)
