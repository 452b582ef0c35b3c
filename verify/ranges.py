"""The values that a claim's parameters take. Each range is the image of the unit interval."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from verify.arguments import Point, is_number, is_whole, require

_DIGITS = 6  # the most significant digits that still count as round


class Range(ABC):
    @abstractmethod
    def _at(self, share: float) -> Any:
        """The value that lies `share` of the way through the range."""

    @abstractmethod
    def _simpler(self, value: Any) -> Iterator[Any]:
        """Values in the range that are simpler than this one, the simplest first."""


@dataclass(frozen=True)
class Real(Range):
    """Any number from `low` to `high`. In `over`, a pair stands for it."""

    low: float
    high: float

    def __post_init__(self) -> None:
        valid = is_number(self.low) and is_number(self.high) and self.low <= self.high
        require("a range", (self.low, self.high), valid, "two finite numbers, the lower first")

    def __str__(self) -> str:
        return f"[{self.low:g}, {self.high:g}]"

    def _at(self, share: float) -> Any:
        return float(min(max((1 - share) * self.low + share * self.high, self.low), self.high))

    def _simpler(self, value: Any) -> Iterator[Any]:
        if value == 0:
            return
        if self.low <= 0 <= self.high:
            yield 0.0
        leading = math.floor(math.log10(abs(value)))
        for place in range(leading, leading - _DIGITS, -1):
            if round(value, -place) == value:
                return
            units = value / 10.0**place
            for count in sorted({math.floor(units), math.ceil(units)}, key=lambda count: abs(count - units)):
                if self.low <= (rounded := float(f"{count}e{place}")) <= self.high:
                    yield rounded


class Log(Real):
    """A positive number from `low` to `high`, with as many samples in each power of ten."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require("the low end of a Log range", self.low, self.low > 0, "above zero")

    def _at(self, share: float) -> Any:
        return float(min(max(self.low ** (1 - share) * self.high**share, self.low), self.high))


class Whole(Real):
    """A whole number from `low` to `high`, both included."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require("a Whole range", (self.low, self.high), is_whole(self.low) and is_whole(self.high), "whole numbers")

    def __str__(self) -> str:
        return f"{{{self.low:g}, …, {self.high:g}}}"

    def _at(self, share: float) -> Any:
        return int(min(self.low + math.floor(share * (self.high - self.low + 1)), self.high))

    def _simpler(self, value: Any) -> Iterator[Any]:
        yield from range(int(self.low), int(min(value, self.low + 3)))
        yield from map(int, super()._simpler(value))


@dataclass(frozen=True, init=False)
class Choice(Range):
    """One of the given values, such as the name of a criterion. A counterexample prefers the earlier ones."""

    options: tuple[Any, ...]

    def __init__(self, *options: Any) -> None:
        require("a Choice", options, bool(options), "one value or more")
        object.__setattr__(self, "options", options)

    def __str__(self) -> str:
        return "{" + ", ".join(map(str, self.options)) + "}"

    def _at(self, share: float) -> Any:
        return self.options[min(int(share * len(self.options)), len(self.options) - 1)]

    def _simpler(self, value: Any) -> Iterator[Any]:
        for option in self.options:
            if option is value:
                return
            yield option


@dataclass(frozen=True)
class Vector:
    """An array of `size` values, each from the range `each`: one for each player or source, say."""

    size: int
    each: Any

    def __post_init__(self) -> None:
        require("the size of a Vector", self.size, is_whole(self.size, 1), "a whole number, at least 1")
        object.__setattr__(self, "size", int(self.size))
        object.__setattr__(self, "each", _as_range("each entry of a Vector", self.each))


class Space:
    """All the parameters of a claim, as one list of ranges. A vector takes one place for each entry."""

    def __init__(self, over: Mapping[str, Any]) -> None:
        self.ranges: list[Range] = []
        self._places: dict[str, int | slice] = {}
        for name, stated in over.items():
            start = len(self.ranges)
            if isinstance(stated, Vector):
                self.ranges += [stated.each] * stated.size
                self._places[name] = slice(start, start + stated.size)
            else:
                self.ranges.append(_as_range(f"over['{name}']", stated))
                self._places[name] = start

    def values(self, shares: Any) -> list[Any]:
        """The value of each range at a point of the unit cube."""
        return [each._at(float(share)) for each, share in zip(self.ranges, shares, strict=True)]

    def point(self, values: Sequence[Any]) -> Point:
        places = self._places.items()
        return {name: np.array(values[at]) if isinstance(at, slice) else values[at] for name, at in places}


def described(name: str, stated: Any) -> str:
    """A parameter and its range, for a person to read."""
    if isinstance(stated, Vector):
        return f"{name} ∈ {stated.each}^{stated.size}"
    return f"{name} = {stated:g}" if is_number(stated) else f"{name} ∈ {_as_range(name, stated)}"


def _as_range(name: str, stated: Any) -> Range:
    if isinstance(stated, Range):
        return stated
    if is_number(stated):
        return Choice(stated)
    is_pair = isinstance(stated, tuple | list | np.ndarray) and len(stated) == 2 and all(map(is_number, stated))
    expected = "a finite pair (low, high) with the lower first, a number, or a Log, Whole, Choice or Vector"
    require(name, stated, is_pair and stated[0] <= stated[1], expected)
    return Real(*stated)
