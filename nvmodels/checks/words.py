"""Checks of names and keys, and the words with which a message quotes a value or suggests a name."""

import difflib
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from nvmodels.errors import InputError


def quote(value: Any) -> str:
    """A value as a message shows it: short, and without NumPy's wrappers."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return f"{value:.12g}" if isinstance(value, float) else _BRIEF.repr(value)


class _Brief(reprlib.Repr):
    """Names an object by its type where a cut through its own text would be unreadable."""

    def __init__(self) -> None:
        super().__init__()
        self.maxstring = self.maxother = 60

    def repr_instance(self, value: Any, level: int) -> str:
        if isinstance(value, type):
            return f"the class {value.__name__}"
        text = super().repr_instance(value, level)
        return f"<{type(value).__name__}>" if "..." in text or "\n" in text or " at 0x" in text else text


_BRIEF = _Brief()


def suggestion(word: Any, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    options = list(known)
    alike = [option for option in options if len(option) <= 2 * len(str(word))]  # a variance is no upper_semivariance
    nearest = difflib.get_close_matches(str(word).lower(), alike, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"the choices are {', '.join(options)}"


def choice(name: str, value: Any, options: Iterable[str]) -> str:
    known = list(options)
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{name} = {quote(value)} is not known: {suggestion(value, known)}")
    return value


def keys(name: str, table: Any, required: Iterable[str], optional: Iterable[str] = ()) -> Mapping[str, Any]:
    """A mapping with all the required keys and no unknown one."""
    if not isinstance(table, Mapping):
        raise InputError(f"{name} must be a table of keys and values, not {quote(table)}")
    needed = list(required)
    known = [*needed, *optional]
    for key in table:
        if key not in known:
            raise InputError(f"{name} has an unknown key {quote(key)}: {suggestion(key, known)}")
    for key in needed:
        if key not in table:
            raise InputError(f"{name} needs the key '{key}'")
    return table
