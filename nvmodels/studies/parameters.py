"""The parameters of a problem or a game, as a tree that can be searched by name and rebuilt with other values.

A node is a table of a problem file, a list, or an object that keeps its arguments as attributes of the same names.
"""

import inspect
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from nvmodels import checks
from nvmodels.criteria.base import Criterion
from nvmodels.display import shortened
from nvmodels.errors import InputError
from nvmodels.files import games, kinds
from nvmodels.games.base import Game
from nvmodels.games.player import Player
from nvmodels.models.base import Model
from nvmodels.problem import Problem
from nvmodels.sets.base import AmbiguitySet

Route = tuple[str, ...]
_PLAYERS = ("player", "players")


def locate(root: Any, name: str) -> list[Route]:
    """Where a dotted name leads. It may leave out parts, if it then fits one parameter, or one of each player."""
    last = name.rpartition(".")[2]
    routes = list(_routes(root, (), last.isdigit()))
    found = [route for route in routes if _fits(name, route)]
    if not found:
        hint = checks.suggestion(last, list(dict.fromkeys(route[-1] for route in routes))[:200])
        if alike := [".".join(route) for route in routes if route[-1] == last]:
            hint = f"it has {shortened(alike)}"
        raise InputError(f"the problem has no parameter {checks.quote(name)}: {hint}")
    if not any(route[0] in _PLAYERS for route in found):
        found = [route for route in found if ".".join(route) == name] or found
    owners: dict[Route, Route] = {}
    for route in found:
        if (other := owners.setdefault(route[:2] if route[0] in _PLAYERS else (), route)) != route:
            raise InputError(f"{checks.quote(name)} may be {'.'.join(other)} or {'.'.join(route)}: name one in full")
    return found


def changed(node: Any, changes: list[tuple[Route, Any]]) -> Any:
    """A copy with new values. Each part is rebuilt once, so it is checked only with all its new values in place."""
    below: dict[str, list[tuple[Route, Any]]] = {}
    for route, value in changes:
        if route:
            below.setdefault(route[0], []).append((route[1:], value))
        else:
            node = value
    if not below:
        return node
    parts = branches(node)
    if absent := [key for key in below if key not in parts and any(route for route, _ in below[key])]:
        raise InputError(f"at this point {checks.quote(node)} has no part '{absent[0]}'")
    new = {key: changed(parts.get(key), inner) for key, inner in below.items()}
    if isinstance(node, Mapping):
        keys = {_key(key): key for key in node}
        return {**node, **{keys.get(key, key): value for key, value in new.items()}}
    if checks.is_sequence(node):
        return list((parts | new).values())
    if not parts:
        raise InputError(f"at this point {checks.quote(node)} has no part '{next(iter(below))}'")
    return (node.dist if is_frozen_law(node) else type(node))(**(parts | new))


def branches(node: Any) -> dict[str, Any]:
    """A node's parts by name. Players go by their names, other entries of a list by their place from 1."""
    if isinstance(node, Mapping):
        return {_key(key): value for key, value in node.items()}
    if checks.is_sequence(node):
        names = [entry.get("name") if isinstance(entry, Mapping) else getattr(entry, "name", None) for entry in node]
        named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
        return dict(zip(map(str, names if named else range(1, len(node) + 1)), node, strict=True))
    if is_frozen_law(node):
        shapes = [*(node.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        return dict(zip(shapes, node.args, strict=False)) | node.kwds
    if isinstance(node, Problem | Game | Player | Model | AmbiguitySet | Criterion):
        kind: type = type(node)
        arguments = _arguments(kind)
        if all(hasattr(node, name) for name in arguments):
            return {name: getattr(node, name) for name in arguments}
    return {}


def is_frozen_law(node: Any) -> bool:
    """Whether a node is a frozen SciPy distribution, told without importing SciPy."""
    return all(hasattr(node, name) for name in ("dist", "args", "kwds"))


def _routes(node: Any, route: Route, entries: bool) -> Iterator[Route]:
    """Every route below a node. Those to the `entries` of lists of numbers are listed only on request."""
    if checks.is_sequence(node) and not entries and isinstance(next(iter(node), None), int | float | np.number):
        return
    parts = branches(node)
    if isinstance(node, Mapping):
        parts = dict.fromkeys(_optional_keys(node, route)) | parts
    for key, part in parts.items():
        if not key.startswith("_") or checks.is_sequence(node):
            yield (*route, key)
            yield from _routes(part, (*route, key), entries)


def _optional_keys(table: Mapping[Any, Any], route: Route) -> list[str]:
    """The keys that a table of a problem file could have."""
    if not route:
        return ["criterion"]
    return games.PLAYER_KEYS if len(route) == 2 and route[0] == "player" else kinds.keys_of(table.get("kind"))


def _fits(name: str, route: Route) -> bool:
    """Whether a name is the route's last part, after any of the parts before it. A part may itself hold a dot."""
    if name == route[-1]:
        return True
    return any(
        name.startswith(part + ".") and _fits(name[len(part) + 1 :], route[place + 1 :])
        for place, part in enumerate(route[:-1])
    )


def _key(key: Any) -> str:
    return f"{key:g}" if isinstance(key, float) else str(key)


@cache
def _arguments(kind: type) -> tuple[str, ...]:
    return tuple(inspect.signature(kind).parameters)
