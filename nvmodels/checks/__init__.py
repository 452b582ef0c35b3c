"""Checks of users' arguments. Each returns the clean value, or raises an `InputError` that quotes the bad one."""

from typing import Any

from nvmodels.checks.functions import Vectorised, vectorised
from nvmodels.checks.values import array, flag, is_sequence, labelled, number, pair, positive, probabilities, whole
from nvmodels.checks.words import choice, keys, quote, suggestion

__all__ = [
    "Vectorised",  # saved sets name it here
    "array",
    "choice",
    "flag",
    "is_sequence",
    "keys",
    "labelled",
    "number",
    "pair",
    "positive",
    "probabilities",
    "quote",
    "settle",
    "suggestion",
    "vectorised",
    "whole",
]


def settle(instance: Any, **fields: Any) -> None:
    """Store checked values on a frozen dataclass."""
    instance.__dict__.update(fields)
