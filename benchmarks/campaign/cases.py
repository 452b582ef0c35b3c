"""A problem's text, with the way to judge what comes of running it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from benchmarks.campaign.source import Text


@dataclass(frozen=True)
class Case:
    """`judge` raises `Wrong`, or returns whether its search was complete. `excused` says whether a refusal is right."""

    text: Text
    judge: Callable[[Any], bool]
    excused: Callable[[], bool] = lambda: False
