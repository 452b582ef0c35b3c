"""The problem files in `cases/`, whose reference answers were worked out by other methods than the product's."""

import json
from pathlib import Path

import numpy as np
import pytest

from nvmodels.cli import main

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def assert_close(got, want, tolerance):
    assert np.ravel(got) == pytest.approx(np.ravel(want), rel=0, abs=tolerance * max(1, np.abs(want).max()))


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "refused" not in case])
def test_case_gives_its_reference_answer(name, capsys):
    assert main(["solve", str(CASES / f"{name}.toml"), "--json"]) == 0
    result, expected = json.loads(capsys.readouterr().out), EXPECTED[name]
    for key in expected["tolerance"].keys() & expected.keys():
        assert_close(result[key], expected[key], expected["tolerance"][key])
    if "value" in expected:
        assert_close(result["bounds"], [expected["value"]] * 2, max(expected["tolerance"]["value"], 1e-6))
    else:
        assert result["unique"] == expected.get("unique", result["unique"])
        assert result["nash_gap"] <= 1e-7 * max(1, *map(abs, result["values"]))


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "refused" in case])
def test_case_is_refused_in_one_message_that_names_the_cause(name, capsys):
    assert main(["solve", str(CASES / f"{name}.toml")]) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert printed.err.count("\n") == 1
    assert all(word in printed.err.lower() for word in EXPECTED[name]["refused"])
