"""What a sweep varies: a problem, a game, a problem file or a function of the parameters."""

import hashlib
import inspect
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.files.problem import build, read_document
from nvmodels.games.base import Game
from nvmodels.problem import Problem
from nvmodels.studies.parameters import Route, branches, changed, is_frozen_law, locate


@dataclass(frozen=True)
class Subject:
    """`at(**point)` is the problem, game or result at a point. `files` are those that it reads."""

    at: Callable[..., Any]
    source: Any
    files: tuple[Path, ...] = ()

    def fingerprint(self) -> str:
        """What tells this subject from another, so that a run is never resumed with the rows of a different one."""
        digest = hashlib.sha256(described(self.source).encode(errors="backslashreplace"))
        for path in filter(os.path.isfile, self.files[1:]):
            with open(path, "rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()


def subject_of(problem: Any, names: list[str], encoding: str | None) -> Subject:
    if isinstance(problem, str | os.PathLike):
        document, folder = read_document(problem, encoding), Path(problem).parent
        document = _with_own_defaults(document, names)
        files = (Path(problem), *(folder / name for name in _histories(document)))
        return Subject(partial(_from_file, folder, document, _routes(document, names)), document, files)
    if isinstance(problem, Problem | Game):
        return Subject(partial(_varied, problem, _routes(problem, names)), problem)
    if not callable(problem):
        raise InputError(
            "a sweep needs an nv.Problem, a game, the path of a problem file or a function of the parameters, "
            f"not {checks.quote(problem)}"
        )
    try:
        inspect.signature(problem).bind(**dict.fromkeys(names))
    except TypeError as error:
        raise InputError(f"the function cannot be called with the parameters {checks.quote(names)}: {error}") from None
    return Subject(problem, problem)


def _routes(root: Any, names: list[str]) -> dict[str, list[Route]]:
    """Where each name leads. Of two that reach the same parameter, the one that reaches fewer is applied last."""
    routes = {name: locate(root, name) for name in names}
    seen: dict[frozenset[Route], str] = {}
    for name in names:
        if (other := seen.setdefault(frozenset(routes[name]), name)) != name:
            raise InputError(f"'{other}' and '{name}' are the same parameter: vary it once")
    return dict(sorted(routes.items(), key=lambda entry: -len(entry[1])))


def _varied(root: Any, routes: dict[str, list[Route]], /, **point: Any) -> Any:
    return changed(root, [(route, point[name]) for name in routes for route in routes[name]])


def _from_file(folder: Path, document: dict[str, Any], routes: dict[str, list[Route]], /, **point: Any) -> Any:
    return build(_varied(document, routes, **point), folder)


def _with_own_defaults(document: dict[str, Any], names: list[str]) -> dict[str, Any]:
    """Give each player that is singled out its own copy of the game's default demand and criterion."""
    if not isinstance(document.get("player"), list):
        return document
    defaults = {key: document[key] for key in ("demand", "criterion") if key in document}
    players = [
        defaults | table
        if isinstance(table, dict) and any(f".{table.get('name')}." in f".{name}" for name in names)
        else table
        for table in document["player"]
    ]
    return document | {"player": players}


def _histories(node: Any) -> Iterator[str]:
    if isinstance(node, dict) and node.get("kind") == "history":
        yield str(node.get("file")).replace("\\", "/")
    elif isinstance(node, dict | list):
        for part in node.values() if isinstance(node, dict) else node:
            yield from _histories(part)


def described(node: Any) -> str:
    """A description that is the same in every process: it is whole, and holds no address in memory."""
    if isinstance(node, np.ndarray):
        return repr(node.tolist())
    if parts := branches(node):
        kind = node.dist.name if is_frozen_law(node) else type(node).__name__
        inner = ", ".join(f"{key}={described(part)}" for key, part in parts.items())
        return f"{kind}({inner})"
    if inspect.isfunction(node):
        constants = [entry for entry in node.__code__.co_consts if isinstance(entry, int | float | str | tuple)]
        return f"{node.__qualname__} {node.__code__.co_code.hex()} {node.__code__.co_names} {constants}"
    return re.sub(r" at 0x\w+", "", repr(node))
