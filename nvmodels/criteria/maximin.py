"""The worst expected profit."""

from dataclasses import dataclass
from typing import Any

from formulations.pieces import Domain, Pieces
from nvmodels.answers import Answer
from nvmodels.criteria.base import Criterion
from nvmodels.sets.base import AmbiguitySet


@dataclass(frozen=True)
class Maximin(Criterion):
    """max over orders of min over laws of E[profit]. For a known law, that is the expected profit."""

    @property
    def _label(self) -> str:
        return "worst expected profit"

    def _optimise(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> Answer:
        return demand._maximin(profit, domain, solver)

    def _program(self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain) -> Any:
        return demand._program(profit, domain)
