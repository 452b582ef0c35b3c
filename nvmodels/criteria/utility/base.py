"""The contract of a utility function of profit."""

from abc import ABC, abstractmethod
from typing import TypeAlias

from formulations.arrays import Array, Function
from nvmodels.answers import Answer
from nvmodels.sets.base import AmbiguitySet

Scored: TypeAlias = tuple[Answer, Array]  # the worst score, and its derivative in the profit at each atom of the law


class Family(ABC):
    @property
    @abstractmethod
    def least_profit(self) -> float:
        """The profit at which the utility's domain ends."""

    @abstractmethod
    def utility(self, profit: Array) -> Array: ...

    @abstractmethod
    def marginal(self, profit: Array, reference: float) -> Array:
        """The utility's slope, times a positive factor that depends only on the profit `reference`."""

    @abstractmethod
    def score(self, profits: Array, probabilities: Array) -> float:
        """An increasing function of the expected utility, that is concave in the profits."""

    @abstractmethod
    def worst(self, demand: AmbiguitySet, profit: Function, typical: float) -> Scored:
        """The lowest score over a set. `typical` is a profit in the domain: the lowest one, if there is one."""

    def resolving(self, money: float) -> "Family":
        """This utility, for a problem in which less than `money` is a negligible profit."""
        return self

    def report(self, answer: Answer) -> Answer:
        """An answer in scores as one in utilities."""
        return answer
