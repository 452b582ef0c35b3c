"""A game in a problem file."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import nvmodels as nv
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.files.kinds import read_criterion, read_set, split_kind
from nvmodels.games.base import Game
from nvmodels.games.player import Player, naming
from nvmodels.limits import within_limit
from nvmodels.models.newsvendor import Newsvendor

GAMES = {"spillover": "SpilloverGame", "proportional": "ProportionalGame"}
_MODEL_KEYS = [entry.name for entry in fields(Newsvendor)]
_REQUIRED = ["name", "price", "cost"]
_OPTIONAL = [entry.name for entry in (*fields(Newsvendor), *fields(Player)) if entry.name not in (*_REQUIRED, "model")]
PLAYER_KEYS = _REQUIRED + _OPTIONAL


def read_game(document: dict[str, Any], folder: Path) -> Game:
    """The game in a parsed file. A top-level `criterion` or `[demand]` is the default for each player."""
    checks.keys("the file", document, ["game", "player"], ["criterion", "demand", "format"])
    checks.keys("[game]", document["game"], ["kind"])
    kind, _ = split_kind("[game]", document["game"], list(GAMES))
    tables = document["player"]
    if not isinstance(tables, list):
        raise InputError(f"player must be a list of tables, each headed [[player]], not {checks.quote(tables)}")
    within_limit("players", len(tables))
    defaults: dict[str, Any] = {"criterion": read_criterion("criterion", document.get("criterion", "maximin"))}
    if "demand" in document:
        defaults["demand"] = read_set("[demand]", document["demand"], folder)
    players = [_read_player(place, table, defaults, folder) for place, table in enumerate(tables, 1)]
    return getattr(nv, GAMES[kind])(players)


def _read_player(place: int, table: Any, defaults: dict[str, Any], folder: Path) -> Player:
    name = table.get("name") if isinstance(table, dict) else None
    where = f"player '{name}'" if isinstance(name, str) else f"player {place}"
    checks.keys(where, table, _REQUIRED, _OPTIONAL)
    arguments = defaults | {key: value for key, value in table.items() if key not in _MODEL_KEYS}
    if "demand" not in arguments:
        raise InputError(f"{where} needs the key 'demand', since the file has no [demand] table for all players")
    with naming(table["name"]):
        arguments["model"] = Newsvendor(**{key: value for key, value in table.items() if key in _MODEL_KEYS})
        if "demand" in table:
            arguments["demand"] = read_set("demand", table["demand"], folder)
        if "criterion" in table:
            arguments["criterion"] = read_criterion("criterion", table["criterion"])
    return Player(**arguments)
