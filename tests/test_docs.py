"""Every code block of the README and the manual runs, and so does every example in a docstring."""

import doctest
import importlib
import re
import shlex
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import nvmodels as nv
from nvmodels.cli import main as nvmodels
from verify.cli import main as nvverify

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SOURCES = [
    path for package in ("formulations", "nvmodels", "verify") for path in sorted((ROOT / package).rglob("*.py"))
]
COMMANDS = {"nvmodels": nvmodels, "nvverify": nvverify}


def blocks(page):
    return re.findall(r"^```(python|console|toml)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def shown(path):
    return path.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=shown)
def test_code_blocks_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, str(page), "exec"), namespace)
        elif language == "toml":
            Path("block.toml").write_text(code, encoding="utf-8")
            assert nvmodels(["solve", "block.toml"]) == 0, code
        else:
            for line in re.findall(r"^\$ (nv.*)", code.replace("\\\n", " "), re.M):
                command, *words = shlex.split(line, comments=True)
                assert COMMANDS[command](words) == 0, line
    plt.close("all")


@pytest.mark.parametrize("path", [path for path in SOURCES if ">>>" in path.read_text(encoding="utf-8")], ids=shown)
def test_docstring_examples_print_what_they_show(path):
    module = importlib.import_module(shown(path).removesuffix(".py").removesuffix("/__init__").replace("/", "."))
    assert doctest.testmod(module).failed == 0


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.toml")), ids=shown)
def test_example_file_solves(path):
    assert nvmodels(["solve", str(path)]) == 0


def test_readme_shows_what_its_first_command_prints():
    assert str(nv.solve(nv.load(ROOT / "examples/scarf.toml"))) in (ROOT / "README.md").read_text(encoding="utf-8")


def test_reference_lists_every_public_name():
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name in nv.__all__ if not re.search(rf"`{name}\b", reference) or not hasattr(nv, name)] == []
