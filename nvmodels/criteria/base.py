"""The contract that every criterion keeps."""

from abc import ABC, abstractmethod
from typing import Any

from formulations.pieces import Domain, Pieces
from nvmodels.answers import Answer
from nvmodels.sets.base import AmbiguitySet


class Criterion(ABC):
    """Scores an order against a set. The score is concave in the order, and higher is better."""

    @property
    @abstractmethod
    def _label(self) -> str:
        """What the reported value measures, in a few words."""

    @abstractmethod
    def _optimise(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> Answer:
        """The smallest order in `domain` with the highest score. `domain.integer` is the caller's concern.

        `domain` is one point when an order is evaluated. `rivals` holds all the orders that the model allows.
        """

    @abstractmethod
    def _program(self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain) -> Any:
        """`_optimise` as a program to read: a `LinearProgram` or a `ConvexProgram`, with the order first."""

    def _report(self, answer: Answer) -> Answer:
        """A certified answer, with its score, bounds and shadow prices turned into the value that users see."""
        return answer
