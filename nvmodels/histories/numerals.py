"""Numbers as people spell them, with a decimal point or a decimal comma and any thousands separator."""

import math
import re

import numpy as np

from formulations.arrays import Array

MARKS = ("point", "comma")
_SPACES = " '’"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_WITH_POINT, _WITH_COMMA = _pattern(".", "," + _SPACES), _pattern(",", "." + _SPACES)
_FROM_POINT, _FROM_COMMA = str.maketrans("", "", "," + _SPACES), str.maketrans(",", ".", "." + _SPACES)


def read_number(text: str) -> tuple[float, float]:
    """A text's value with a decimal point and with a decimal comma; NaN where it is no number."""
    if text.isascii() and text.isdigit():
        return (float(text),) * 2
    return (
        float(text.translate(_FROM_POINT)) if _WITH_POINT.fullmatch(text) else math.nan,
        float(text.translate(_FROM_COMMA)) if _WITH_COMMA.fullmatch(text) else math.nan,
    )


def is_two_faced(values: Array) -> Array:
    """Which rows of `read_number` values are numbers either way, but not the same one, as 1.234 is."""
    return (values[:, 0] < values[:, 1]) | (values[:, 0] > values[:, 1])


def evident_mark(values: Array) -> str | None:
    """The decimal mark that most of the numbers which can be read in only one way have."""
    readable = ~np.isnan(values)
    votes = (readable & ~readable[:, ::-1]).sum(axis=0)
    return MARKS[votes.argmax()] if votes.any() else None


def grouping_mark(values: Array) -> str | None:
    """The decimal mark under which numbers such as 1.234 are thousands, if the rest are such as 987 and none 1234."""
    plain = values[values[:, 0] == values[:, 1], 0]
    two_faced = values[is_two_faced(values)]
    marks = np.unique(two_faced.argmax(axis=1))
    fits = len(marks) == 1 and len(plain) and 500 <= plain.max() < 1000 and two_faced.max(axis=1).min() < 2000
    return MARKS[marks[0]] if fits else None
