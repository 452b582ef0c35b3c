"""A table of a problem file that points to a history."""

import os
from pathlib import Path
from typing import Any

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.histories import words
from nvmodels.histories.estimation import OPTIONS, from_history
from nvmodels.histories.options import HistoryOptions
from nvmodels.histories.reading import read_history
from nvmodels.sets.base import AmbiguitySet

KEYS = ["file", "product", "set", "window", *OPTIONS, *HistoryOptions.names()]


def read_set_from_history(where: str, table: dict[str, Any], folder: Path) -> AmbiguitySet:
    """The set that `set` and its options make from the last `window` demands for `product` in `file`."""
    checks.keys(where, table, KEYS[:1], KEYS[1:])
    try:
        if not isinstance(table["file"], str):
            raise InputError(f"file must be the path of a history, not {checks.quote(table['file'])}")
        path = folder / table["file"].replace("\\", "/")
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"file = {checks.quote(table['file'])} is not an ordinary file")
        history = read_history(path, **{key: table[key] for key in HistoryOptions.names() if key in table})
        if "product" not in table and len(history) > 1:
            raise InputError(
                f"{path.name} has the products {checks.quote(list(history))}: choose with the key 'product'"
            )
        product = words.look_up(path.name, "product", str(table.get("product", next(iter(history)))), history._names)
        window = checks.whole("window", table.get("window", len(history[product])), 1, len(history[product]))
        options = {key: table[key] for key in OPTIONS if key in table}
        return from_history(history[product][-window:], table.get("set", "moments"), **options)
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None
