"""Reading a problem file. It holds data only: nothing in it is evaluated as code."""

import os
import tomllib
from pathlib import Path
from typing import Any

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.files.kinds import read_criterion, read_model, read_set
from nvmodels.files.text import read_text
from nvmodels.problem import Problem

FORMAT = 1
_DEEPEST = 20  # tables and lists inside each other


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Any:
    """The `Problem` or the game that a TOML file describes."""
    return build(read_document(path, encoding), Path(path).parent)


def read_document(path: str | os.PathLike[str], encoding: str | None = None) -> dict[str, Any]:
    text = read_text(path, "bytes in a problem file", encoding)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{Path(path).name} is not valid TOML: {error}") from None
    _check_sizes(document, Path(path).name, 0)
    return document


def build(document: dict[str, Any], folder: Path) -> Any:
    """The problem or the game in a parsed file. Paths in it are relative to `folder`."""
    version = checks.whole("format", document.get("format", FORMAT), 1)
    if version > FORMAT:
        raise InputError(f"format = {version} is newer than this release reads, which is {FORMAT}: upgrade nvmodels")
    if "game" in document or "player" in document:
        from nvmodels.files.games import read_game

        return read_game(document, folder)
    checks.keys("the file", document, ["model", "demand"], ["criterion", "format", "game", "player"])
    return Problem(
        read_model("[model]", document["model"]),
        read_set("[demand]", document["demand"], folder),
        read_criterion("criterion", document.get("criterion", "maximin")),
    )


def _check_sizes(node: dict[str, Any] | list[Any], name: str, depth: int) -> None:
    """Refuse what is valid TOML, but too deep to walk or too long to quote."""
    if depth > _DEEPEST:
        raise InputError(f"{name} is nested more than {_DEEPEST} levels deep")
    for key, entry in node.items() if isinstance(node, dict) else ((name, entry) for entry in node):
        if isinstance(entry, dict | list):
            _check_sizes(entry, key, depth + 1)
        elif isinstance(entry, int) and entry.bit_length() > 1024:
            raise InputError(f"{key} holds a number that is too large")
